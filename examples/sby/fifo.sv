// The pointers and the fill level of a FIFO with four places.
module fifo (
    input  wire       clk,
    input  wire       push,
    input  wire       pop,
    output reg  [2:0] level = 0
);
  reg [2:0] head = 0, tail = 0;

  wire writes = push && level != 4;
  wire reads = pop && level != 0;

  always @(posedge clk) begin
    head  <= head + writes;
    tail  <= tail + reads;
    level <= level + writes - reads;
  end

`ifdef FORMAL
  wire [2:0] distance = head - tail;

  // True: the pointers are never more than four places apart.
  always @* never_overflows : assert (distance <= 4);

`ifdef CLAIM_NEVER_FULL
  // False: four pushes fill it.
  always @* never_full : assert (level != 4);
`endif
`endif
endmodule
