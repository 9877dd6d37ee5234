`ifdef SCGEN_PRELOAD
  // Reads this filter's lines of weights.hex. The number after "filter" in the instance's path says
  // which they are; unlike a hierarchical name, that also works in a separately compiled block.
  reg [8*1024-1:0] path;
  reg [63:0] line_address;
  reg [@bits@-1:0] line_data;
  integer at, filter, file, word, status;
  initial begin
    $sformat(path, "%m");
    at = 1023 - 6;
    while (at > 0 && (path[8*(at+1)+:48] != "filter" || path[8*at+4+:4] != 4'h3)) at = at - 1;
    for (filter = 0; at > 0 && path[8*at+4+:4] == 4'h3; at = at - 1)
      filter = 10 * filter + {28'b0, path[8*at+:4]};
    file = $fopen("weights.hex", "r");
    status = $fseek(file, (@first_line@ + filter * @words@) * @line_bytes@, 0);
    for (word = 0; word < @words@; word = word + 1) begin
      status = $fscanf(file, "%h %h", line_address, line_data);
      if (status == 2) memory[word] = line_data;
    end
    if (status != 2) $display("%m cannot read its lines of weights.hex");
    $fclose(file);
  end
`endif
