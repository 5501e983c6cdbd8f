// A design that polls the busy flag, with its testbench. For the commands that run it, see drivers.md.
// With POLLS=0 it does not poll, and the log says what that breaks.
`timescale 1ns / 1ps

module polling_driver #(parameter POLLS = 1) (
    input wire clock,  // 1 MHz
    output reg rs = 0,
    output reg rw = 0,
    output reg e = 0,
    inout wire [7:0] db,
    output wire done
);
  localparam [71:0] BYTES = {8'h38, 8'h0C, 8'h01, "Polled"};
  reg [15:0] pause = 50000;
  reg [3:0] sent = 0;
  reg [1:0] phase = 0;
  reg ready = 1;
  reg drives = 0;
  reg [7:0] data = 0;

  assign db = drives ? data : 8'bz;
  assign done = sent == 9;

  always @(posedge clock)
    if (pause != 0) pause <= pause - 1;
    else if (!done) begin
      phase <= phase + 1;
      case (phase)
        0: begin
          rs <= ready && sent >= 3;
          rw <= !ready;
          drives <= ready;
          data <= BYTES[71-8*sent-:8];
        end
        1: e <= 1;
        2: begin
          e <= 0;
          ready <= rw ? !db[7] : POLLS == 0;
        end
        3: begin
          if (!rw) sent <= sent + 1;
          pause <= 100;
        end
      endcase
    end
endmodule

module testbench #(parameter POLLS = 1);
  reg clock = 0;
  wire rs, rw, e, done;
  wire [7:0] db;

  always #500 clock = !clock;
  polling_driver #(.POLLS(POLLS)) driver (.clock(clock), .rs(rs), .rw(rw), .e(e), .db(db), .done(done));
  lcdvp_display #(.OPTIONS("--chip st7066u --panel 16x2")) lcd (.rs(rs), .rw(rw), .e(e), .db(db));

  initial begin repeat (100_000) @(posedge clock); $finish; end  // In case it polls for ever.
  initial begin
    wait (done);
    #1000;
    if (lcd.shows("Polled") && lcd.ok()) $display("the text is there");
    $finish;
  end
endmodule
