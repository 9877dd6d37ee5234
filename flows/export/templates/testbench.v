// Checks @top@, generic or mapped, against scgen's simulator, and prints PASS or FAIL.
// Verilog-2001. Run it in the folder that holds the .hex files. Every line of inputs.hex and
// expected.hex has a 1 above its data, so that a missing line cannot pass for zeros.
module @testbench@;
  localparam CYCLES = @cycles@;
  localparam INPUT_BITS = @input_bits@;

  reg clk = 1'b0;
  integer cycle;

  // Inputs change well away from both edges.
  task tick;
    begin
      #1 clk = 1'b1;
      #1 clk = 1'b0;
      #1;
    end
  endtask

  // Verilog-2001 has no exit status.
  task stop_failed;
    begin
`ifdef __ICARUS__
      $finish_and_return(1);
`elsif VERILATOR
      $c("std::exit(1);");
`else
      $finish;
`endif
      #1;
    end
  endtask

@if network@
  localparam IMAGES = @images@;
  localparam CLASSES = @classes@;
  localparam SCORE_BITS = @score_bits@;
  localparam CLASS_BITS = @class_bits@;
  localparam RESULT_BITS = CLASS_BITS + CLASSES * SCORE_BITS;

  reg [INPUT_BITS:0] images [0:IMAGES-1];
  reg [RESULT_BITS:0] expected [0:IMAGES-1];  // {1, class_id, scores}
  reg rst = 1'b1;
  reg start = 1'b0;
@if pixel_port@
  localparam PERIOD = @period_cycles@;
  localparam PIXEL_WORDS = @pixel_words@;
  localparam PIXEL_DATA_BITS = @pixel_data_bits@;
  reg pixel_write = 1'b0;
  reg [@pixel_address_bits@-1:0] pixel_address = 0;
  reg [PIXEL_DATA_BITS-1:0] pixel_data = 0;
@else@
  localparam PERIOD = CYCLES;
  reg [INPUT_BITS-1:0] pixels = 0;
@end@
  wire done;
  wire [CLASS_BITS-1:0] class_id;
  wire [CLASSES*SCORE_BITS-1:0] scores;
  integer image;
@if loadable@

  localparam WORDS = @weight_words@;
  localparam ADDRESS_BITS = @address_bits@;
  localparam DATA_BITS = @data_bits@;

  reg load = 1'b0;
  reg [ADDRESS_BITS-1:0] load_address = 0;
  reg [DATA_BITS-1:0] load_data = 0;
  reg [63:0] weights [0:2*WORDS-1];  // an address, its data, the next address...

  task load_weights;
    integer word;
    begin
      $readmemh("weights.hex", weights);
      load = 1'b1;
      for (word = 0; word < WORDS; word = word + 1) begin
        load_address = weights[2*word][ADDRESS_BITS-1:0];
        load_data = weights[2*word+1][DATA_BITS-1:0];
        tick;
      end
      load = 1'b0;
    end
  endtask
@end@

  @top@ dut (
      .clk(clk), .rst(rst), .start(start),
@if pixel_port@
      .pixel_write(pixel_write), .pixel_address(pixel_address), .pixel_data(pixel_data),
@else@
      .pixels(pixels),
@end@
@if loadable@
      .load(load), .load_address(load_address), .load_data(load_data),
@end@
      .done(done), .class_id(class_id), .scores(scores));

  task show(input [RESULT_BITS-1:0] result);
    integer i;
    begin
      $write("class %0d scores", result[RESULT_BITS-1-:CLASS_BITS]);
      for (i = 0; i < CLASSES; i = i + 1) $write(" %0d", result[i*SCORE_BITS+:SCORE_BITS]);
      $write("\n");
      $fflush;
    end
  endtask

@if pixel_port@
  // Sets the port to a word of an image, or to rest if there is no such word.
  task offer(input integer which, input integer word);
    begin
      pixel_write = which < IMAGES && word < PIXEL_WORDS;
      if (pixel_write) begin
        pixel_address = word;
        pixel_data = images[which][word*PIXEL_DATA_BITS+:PIXEL_DATA_BITS];
      end
    end
  endtask

@end@
  task classify;
    begin
      if (images[image][INPUT_BITS] !== 1'b1 || expected[image][RESULT_BITS] !== 1'b1) begin
        $display("FAIL: inputs.hex or expected.hex has no line for image %0d", image);
        stop_failed;
      end
@if pixel_port@
      for (cycle = 0; image == 0 && cycle < PIXEL_WORDS; cycle = cycle + 1) begin
        offer(0, cycle);
        tick;
      end
@else@
      pixels = images[image][INPUT_BITS-1:0];
@end@
      start = 1'b1;
      for (cycle = 1; cycle <= PERIOD; cycle = cycle + 1) begin
@if pixel_port@
        offer(image + 1, cycle - 1);  // the next image is written while this one runs
@end@
        tick;
        start = 1'b0;
        if (done !== (cycle >= CYCLES)) begin
          $display("FAIL: image %0d: done is %b after %0d of %0d cycles", image, done, cycle, CYCLES);
          stop_failed;
        end
      end
      $write("image %0d: ", image);
      show({class_id, scores});
      if ({class_id, scores} !== expected[image][RESULT_BITS-1:0]) begin
        $write("FAIL: image %0d: expected ", image);
        show(expected[image][RESULT_BITS-1:0]);
        stop_failed;
      end
    end
  endtask

  initial begin
    $readmemh("inputs.hex", images);
    $readmemh("expected.hex", expected);
    tick;
    rst = 1'b0;
@if srams@
`ifndef SCGEN_PRELOAD
    load_weights;
`endif
@else@
@if loadable@
    load_weights;
@end@
@end@
    for (image = 0; image < IMAGES; image = image + 1) classify;
    $display("PASS: %0d images", IMAGES);
    $finish;
  end
@else@
  localparam OUTPUT_BITS = @output_bits@;
@if clocked@
  localparam FIRST_CHECKED = 1;  // cycle 0 resets the flip-flops
@else@
  localparam FIRST_CHECKED = 0;
@end@

  reg [INPUT_BITS:0] stimulus [0:CYCLES-1];
  reg [OUTPUT_BITS:0] expected [0:CYCLES-1];
  reg [INPUT_BITS:0] inputs = 0;
  wire [OUTPUT_BITS-1:0] outputs;

  @top@ dut (
      @connections@);

  task compare;
    integer i;
    begin
      if (outputs !== expected[cycle][OUTPUT_BITS-1:0]) begin
        i = 0;
        while (outputs[i] === expected[cycle][i]) i = i + 1;
        $display("FAIL: cycle %0d: outputs[%0d] is %b, not %b", cycle, i, outputs[i],
                 expected[cycle][i]);
        stop_failed;
      end
    end
  endtask

  initial begin
    $readmemh("inputs.hex", stimulus);
    $readmemh("expected.hex", expected);
    for (cycle = 0; cycle < CYCLES; cycle = cycle + 1) begin
      inputs = stimulus[cycle];
      if (inputs[INPUT_BITS] !== 1'b1 || expected[cycle][OUTPUT_BITS] !== 1'b1) begin
        $display("FAIL: inputs.hex or expected.hex has no line for cycle %0d", cycle);
        stop_failed;
      end
      #1 if (cycle >= FIRST_CHECKED) compare;
      tick;
    end
    $display("PASS: %0d cycles", CYCLES);
    $finish;
  end
@end@
endmodule
