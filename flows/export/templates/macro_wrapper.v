
// @words@ words of @bits@ bits, one port; the design has @count@. Every input is active high and is
// taken on the rising edge. Each line of mask writes @part_bits@ bits: repeat it for a macro that has
// a line for each bit. The design takes word only in the cycle after a read.
module @wrapper@ (clk, enable, write, address, mask, data, word);
  input clk;
  input enable;
  input write;
  input [@top_address_bit@:0] address;
@if several_parts@
  input [@top_part@:0] mask;
@else@
  input mask;
@end@
  input [@top_bit@:0] data;
  output [@top_bit@:0] word;

  @macro@ memory (
      .clk(clk), .enable(enable), .write(write), .address(address), .mask(mask), .data(data),
      .word(word));
endmodule
