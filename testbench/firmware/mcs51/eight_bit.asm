; The steps of the ST7066U datasheet's program for eight lines: RS, R/W and E on P3.0 to P3.2, and DB on P1. It raises E
; before it sets the data, and polls with E held high.
        .area CODE (ABS)
        .org  0
        acall wait_40ms
        mov   a, #0x38
        acall command_now
        acall wait_37us
        mov   a, #0x38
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
        sjmp  strobe
command:
        acall until_ready
command_now:
        clr   RS
strobe: clr   RW
        setb  EN
        mov   P1, a
        clr   EN
        mov   P1, #0xFF
        ret

until_ready:
        clr   RS
        setb  RW
        setb  EN
        jb    P1.7, .
        clr   EN
        ret

        .include "common.inc"
text:   .asciz "Eight lines"
