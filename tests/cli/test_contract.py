"""The spellings, keys and exit codes that other programs rely on."""

import re
import resource
import shlex
import struct
import subprocess

from harness import SCGEN, ScgenTest


class Generating(ScgenTest):
    def test_the_same_arguments_give_the_same_bytes_on_stdout_and_in_a_file(self):
        verilog = self.scgen("apc --inputs 25 --exact --top mine").stdout
        self.scgen("apc --top=mine --exact --inputs 25 -o a.v")
        self.assertEqual((self.folder / "a.v").read_text(), verilog)
        self.assertRegex(verilog, r"module mine \(\s+input  wire \[24:0\] in,.*\s+output wire \[4:0\] count")

    def test_the_header_holds_the_command_that_makes_the_file_again(self):
        verilog = self.scgen("lenet5 --pooling avg --layers mux,apc,apc --length 64 --prefix p_").stdout
        self.assertEqual(self.scgen(shlex.split(verilog.splitlines()[0].split(": scgen ")[1])).stdout, verilog)

    def test_bad_input_gets_one_line_and_exit_2(self):
        for line, message in [
            *((f"apc --inputs {bad}", "--inputs takes a whole number") for bad in (0, -3, "abc", 10**12)),
            ("apc", "--inputs is required"),
            ("apc --inputs", "--inputs"),
            ("apc --inputs 3 --inputs 4", "twice"),
            ("apc --inptus 3", "did you mean 'inputs'?"),
            ("acp --inputs 3", "did you mean 'apc'?"),
            ("apc --inputs 3 --top wire", "keyword"),
            ("apc --inputs 3 -o no/such.v", "no/such.v"),
            ("stanh --states 7", "even"),
            ("lenet5 --config 13", "--config takes"),
            ("net", "--model"),
            ("net --model absent.onnx", "absent.onnx"),
            ("net --topology 9999x9999,f99999", "limit"),
            ("estimate", "--verilog"),
            ("estimate apc --inputs 3 --liberty absent.lib", "absent.lib"),
            ("simulate lenet5 --data .", "images"),
            ("sweep apc --inputs 9..3", "backwards"),
            ("sweep apc --inputs 2..9000 --clocks 1..9000", "limit of 10000 points"),
            ("sweep stanh --states 4 --range 1..1e-320", "backwards"),
            ("sweep apc --inputs 3 --shard 4/3", "--shard"),
            ("merge absent.json", "absent.json"),
        ]:
            self.refused(line, message)

    def test_a_full_disk_is_reported_and_spoils_no_file(self):
        with open("/dev/full", "w") as full:
            self.refused("apc --inputs 256", "No space left", 1, stdout=full)
        (self.folder / "a.v").write_text("old")
        self.refused(
            "apc --inputs 256 -o a.v", "a.v", 1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))
        )
        self.assertEqual([(f.name, f.read_text()) for f in self.folder.iterdir()], [("a.v", "old")])

    def test_a_design_file_may_be_saved_in_any_common_way(self):
        text = 'version = 1\ndesign = "apc"\ninputs = 9\n'
        expected = self.scgen("apc --inputs 9").stdout.splitlines()[1:]
        for encoding in ("utf-8-sig", "utf-16"):
            (self.folder / "d.toml").write_bytes(text.replace("apc", "APC").replace("\n", "\r\n").encode(encoding))
            self.assertEqual(self.scgen("net --spec d.toml").stdout.splitlines()[1:], expected)


class Reports(ScgenTest):
    def test_one_run_writes_several_formats_and_none_records_that(self):
        line = "sram --words 64 --bits 8"
        self.assertEqual(self.scgen(line + " --also a.json --also a.tex").stdout, self.scgen(line).stdout)
        for name, form in ("a.json", "json"), ("a.tex", "latex"):
            self.assertEqual((self.folder / name).read_text(), self.scgen(f"{line} --format {form}").stdout)
        self.refused(line + " --also a.pdf", "must end in")
        self.refused(line + " --also nowhere/a.json", "cannot write")

    def test_a_false_flag_overrides_a_design_file_and_the_header_says_so(self):
        (self.folder / "d.toml").write_text('version = 1\ndesign = "net"\ntopology = "2x2,f2"\nclock_gating = true\n')
        header, *body = self.scgen("net --spec d.toml --storage cells --clock-gating=false").stdout.splitlines()
        self.assertEqual(body, self.scgen("net --topology 2x2,f2 --storage cells").stdout.splitlines()[1:])
        self.assertNotEqual(body, self.scgen("net --spec d.toml --storage cells").stdout.splitlines()[1:])
        self.assertIn("--clock-gating=false", header)
        self.refused("apc --inputs 4 --exact false", "unexpected argument")

    def test_json_has_the_promised_keys(self):
        self.needs_data()
        for line, keys in [
            ("estimate apc --inputs 16", "area_um2 critical_path_ns power_uw latency_ns energy_nj"),
            ("simulate lenet5 --config best --images 64", "error_percent float_error_percent images"),
            ("sram --words 512 --bits 64 --cell itrs-lstp", "area_um2 access_ns read_pj write_pj leakage_uw"),
        ]:
            report = self.json(line)
            self.assertEqual(report["schema_version"], 1)
            for key in keys.split():
                self.assertIsInstance(report[key], (int, float), key)

    def test_a_networks_breakdown_and_energy_add_up(self):
        report = self.json("estimate net --topology 6x6,c2k3p2,f3 --length 16 --clock 10")
        for table in ("by_layer", "by_kind"):
            for key in ("area_um2", "power_uw"):
                self.assertAlmostEqual(sum(row[key] for row in report[table]) / report[key], 1)
        self.assertEqual(report["latency_ns"], (1 + 1 + 16) * 10)
        self.assertAlmostEqual(report["energy_nj"], report["power_uw"] * report["latency_ns"] / 1e6)
        self.assertIn("random weights", report["activity"])

    def test_without_nangate45_the_osu_library_stands_in_and_says_so(self):
        self.without_data()
        done = self.scgen("estimate apc --inputs 8")
        self.assertIn("OSU 0.18", done.stderr)
        self.assertIn("OSU 0.18", done.stdout)

    def test_an_image_file_gets_its_class(self):
        images = (self.needs_data() / "mnist/t10k-images-idx3-ubyte").read_bytes()
        (self.folder / "seven.pgm").write_bytes(b"P5 28 28 255\n" + images[16 : 16 + 784])
        self.assertEqual(self.json("simulate lenet5 --config best --image seven.pgm")["class"], 7)

    def test_labels_that_do_not_match_their_images_are_refused(self):
        (self.folder / "t10k-images-idx3-ubyte").write_bytes(struct.pack(">4I", 0x803, 2, 28, 28) + bytes(2 * 784))
        (self.folder / "t10k-labels-idx1-ubyte").write_bytes(struct.pack(">2I", 0x801, 2) + bytes([1, 10]))
        self.refused("simulate lenet5 --config best --data .", "only 10 classes")


class Help(ScgenTest):
    def test_every_command_and_design_has_an_example_and_every_designs_runs(self):
        commands, designs = self.scgen("--help").stdout.split("Commands:")[1].split("Examples:")[0].split("Designs:")
        for name in re.findall(r"^  (\S+)", commands + designs, re.M):
            example = re.search(r"Example:\n  scgen (.*)", self.scgen([name, "--help"]).stdout)[1]
            self.assertTrue(example.startswith(name))
            if f"  {name} " in designs and name != "net":
                self.assertIn("endmodule", self.scgen(example).stdout)

    def test_bash_completes_designs_options_and_choices(self):
        for words, expected in [("estimate le", "lenet5"), ("feb --pool", "--pooling"), ("feb --adder m", "mux")]:
            script = f"""source <("$0" completion); COMP_WORDS=(scgen {words}); COMP_CWORD={len(words.split())}
                _scgen scgen "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[@]}}" """
            self.assertEqual(subprocess.check_output(["bash", "-c", script, SCGEN], text=True).strip(), expected)
