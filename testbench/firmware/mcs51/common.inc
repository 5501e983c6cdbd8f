; What both of the ST7066U datasheet's programs leave to the reader: a text, and delays for a crystal of 12 MHz at most.
RS = 0xB0
RW = 0xB1
EN = 0xB2

print:  clr   a
        movc  a, @a+dptr
        jz    done
        acall write_data
        inc   dptr
        sjmp  print

wait_40ms:
        mov   r6, #80
        sjmp  rounds
wait_1520us:
        mov   r6, #4
rounds: mov   r7, #250
        djnz  r7, .
        djnz  r6, rounds
done:   ret

wait_37us:
        mov   r7, #17
        djnz  r7, .
        ret
