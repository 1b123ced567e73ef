// A FIFO of four bytes in a memory, with its properties. -DBUG lets it take a byte too many.
module fifo (
`ifdef FORMAL
    input  wire       pick,
`endif
    input  wire       clk,
    input  wire       push,
    input  wire [7:0] data_in,
    input  wire       pop,
    output wire [7:0] data_out,
    output wire       empty,
    output wire       full
);
  reg  [7:0] store [0:3];
  reg  [2:0] level = 0;
  wire [1:0] head, tail;

  assign empty = level == 0;
`ifdef BUG
  assign full = level == 5;
`else
  assign full = level == 4;
`endif
  assign data_out = store[tail];

  wire writes = push && !full;
  wire reads = pop && !empty;

  pointer writer (.clk, .advance(writes), .place(head));
  pointer reader (.clk, .advance(reads), .place(tail));

  always @(posedge clk) begin
    if (writes) store[head] <= data_in;
    level <= level + writes - reads;
  end

`ifdef FORMAL
  // Follows one byte, which the model checker picks, until it leaves.
  reg       watching = 0;
  reg [1:0] watched_place = 0;
  reg [7:0] watched_byte = 0;
  wire      leaves = watching && reads && tail == watched_place;

  always @(posedge clk)
    if (leaves) watching <= 0;
    else if (pick && writes && !watching) {watching, watched_place, watched_byte} <= {1'b1, head, data_in};

  always @* begin
    never_overflows : assert (level <= 4);
    pointers_agree : assert (level[1:0] == head - tail);
    if (leaves) data_intact : assert (data_out == watched_byte);

    fills_up : cover (full);
    last_place_leaves : cover (leaves && watched_place == 3);

    // If the reader keeps coming back, no byte stays for ever.
    reader_returns : assume property (s_eventually pop);
    byte_leaves : assert property (s_eventually !watching);
  end
`endif
endmodule

module pointer (
    input  wire       clk,
    input  wire       advance,
    output reg  [1:0] place = 0
);
  always @(posedge clk) place <= place + advance;
endmodule
