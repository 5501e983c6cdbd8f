// Initialises a character module over four data lines and writes one word, from a 1 MHz clock.
`timescale 1ns / 1ps

module lcd_driver (
    input  wire       clk,
    input  wire       hasty,  // A planted fault: do not wait for Clear Display.
    output reg        lcd_rs = 0,
    output reg        lcd_e = 0,
    output reg  [3:0] lcd_data = 0,
    output wire       done
);
  localparam NIBBLES = 24;
  localparam [4*NIBBLES-1:0] SCRIPT = {16'h3332, 8'h28, 8'h0C, 8'h01, "Verilog"};
  localparam FIRST_BYTE = 4, END_OF_CLEAR = 9;

  integer step = 0;
  integer clock = -50000;  // Within a step. Below 0 it waits, at first for the chip's internal reset.

  wire is_slow = step < FIRST_BYTE || (step == END_OF_CLEAR && !hasty);
  assign done = step == NIBBLES;

  always @(posedge clk)
    if (!done) begin
      clock <= clock + 1;
      case (clock)
        0: {lcd_rs, lcd_data} <= {step > END_OF_CLEAR, SCRIPT[4*(NIBBLES-1-step)+:4]};
        1: lcd_e <= 1;
        2: lcd_e <= 0;
        3: begin
          step  <= step + 1;
          clock <= is_slow ? -5000 : -80;
        end
        default: ;
      endcase
    end
endmodule
