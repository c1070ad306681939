// A queue of eight bytes. With -DBROKEN, it finds itself full one entry too late.
module fifo (
    input clock,
    input push,
    input pop,
    input [7:0] data_in,
    output [7:0] data_out
);
  reg [7:0] memory[0:7];
  // One bit more than an address, to tell full from empty.
  reg [3:0] head = 0, tail = 0;
  wire [3:0] count = tail - head;

`ifdef BROKEN
  wire writes = push && count <= 8;
`else
  wire writes = push && count < 8;
`endif
  wire reads = pop && count != 0;

  assign data_out = memory[head[2:0]];

  always @(posedge clock) begin
    if (writes) begin
      memory[tail[2:0]] <= data_in;
      tail <= tail + 1;
    end
    if (reads) head <= head + 1;
  end

`ifdef FORMAL
  // Follows one entry, of the solver's choice, until it is read.
  (* anyconst *) reg [3:0] position;
  reg [7:0] expected;
  wire [3:0] ahead = position - head;

  always @(posedge clock) if (writes && tail == position) expected <= data_in;

  always @* begin
    assert (count <= 8);
    if (ahead < count) assert (memory[position[2:0]] == expected);
  end
`endif
endmodule
