"""What the scripts say where they cannot build."""

import subprocess

from harness import SOURCE, ScgenTest


class OtherSystems(ScgenTest):
    def check(self, description):
        (self.folder / "os-release").write_text(description)
        words = ["/bin/sh", SOURCE / "scripts/check-system.sh", self.folder / "os-release"]
        return subprocess.run(words, env={"PATH": self.folder}, capture_output=True, text=True)

    def test_both_releases_of_debian_are_known(self):
        self.assertEqual(self.check("ID=debian\nVERSION_CODENAME=bookworm\n").stdout, "12\n")
        self.assertEqual(self.check("ID=debian\nVERSION_CODENAME=trixie\n").stdout, "13\n")

    def test_another_system_is_told_what_it_lacks_and_of_the_bundle(self):
        done = self.check('ID="rocky"\nPRETTY_NAME="Rocky Linux 8.10"\n')
        self.assertEqual(done.returncode, 1)
        for words in ("Rocky Linux 8.10", "apt-get", "scripts/bundle.sh"):
            self.assertIn(words, done.stderr)
