; The steps of the ST7066U datasheet's program for four lines: RS, R/W and E on P3.0 to P3.2, and DB4..7 on P1.4 to P1.7.
        .area CODE (ABS)
        .org  0
        acall wait_40ms
        mov   a, #0x38
        clr   RS
        acall upper_half
        acall wait_37us
        mov   a, #0x28
        acall command_now
        acall wait_37us
        mov   a, #0x28
        acall command_now
        acall wait_37us
        mov   a, #0x0F
        acall command
        acall wait_37us
        mov   a, #0x01
        acall command
        acall wait_1520us
        mov   a, #0x06
        acall command
        acall wait_37us
        mov   dptr, #text
        acall print
        sjmp  .

write_data:
        acall until_ready
        setb  RS
        sjmp  halves
command:
        acall until_ready
command_now:
        clr   RS
halves: push  acc
        acall upper_half
        pop   acc
        swap  a
upper_half:
        anl   a, #0xF0
        clr   RW
        setb  EN
        mov   P1, a
        clr   EN
        mov   P1, #0xFF
        ret

until_ready:
        push  acc
again:  clr   RS
        setb  RW
        setb  EN
        mov   a, P1
        clr   EN
        setb  EN
        nop
        clr   EN
        jb    acc.7, again
        pop   acc
        ret

        .include "common.inc"
text:   .asciz "Four lines"
