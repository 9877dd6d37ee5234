"""The data set-up, against a server on this machine."""

import functools
import http.server
import signal
import socket
import subprocess
import threading
import time

from harness import SOURCE, ScgenTest


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        self.server.requests += 1


class FetchData(ScgenTest):
    def fetch(self, served, shell="/bin/sh", **env):
        handler = functools.partial(QuietHandler, directory=served)
        with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
            server.requests = 0
            threading.Thread(target=server.serve_forever, daemon=True).start()
            env = {
                "PATH": self.env["PATH"],
                "XDG_DATA_HOME": str(self.folder / "home"),
                "SCGEN_MIRROR": f"http://127.0.0.1:{server.server_port}",
                **env,
            }
            done = subprocess.run([shell, SOURCE / "scripts/fetch-data.sh"], env=env, capture_output=True, text=True)
            server.shutdown()
        kept = [file for file in self.folder.glob("home/**/*") if file.is_file()]
        return done, len(kept), server.requests

    def test_files_with_the_right_checksum_are_kept_and_fetched_once(self):
        done, kept, requests = self.fetch(self.needs_data())
        self.assertEqual((done.returncode, kept, requests), (0, 5, 5))
        self.assertEqual(self.fetch(self.needs_data())[2], 0)

    def test_busybox_is_enough(self):
        subprocess.run(["busybox", "--install", "-s", self.folder], check=True)
        done, kept, requests = self.fetch(self.needs_data(), self.folder / "sh", PATH=str(self.folder))
        self.assertEqual((done.returncode, kept, requests), (0, 5, 5), done.stderr)

    def test_a_wrong_file_is_not_kept(self):
        (self.folder / "mnist").mkdir()
        (self.folder / "mnist/t10k-labels-idx1-ubyte").write_text("something else")
        done, kept, _ = self.fetch(self.folder)
        self.assertEqual((done.returncode, kept), (1, 0))
        self.assertIn("wrong checksum", done.stderr)

    def test_offline_asks_no_server(self):
        done, kept, requests = self.fetch(self.folder, SCGEN_OFFLINE="1")
        self.assertEqual((done.returncode, kept, requests), (1, 0, 0))

    def test_a_signal_during_a_download_leaves_no_file_and_no_download(self):
        for sent in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            with socket.create_server(("127.0.0.1", 0)) as server:
                mirror = f"http://127.0.0.1:{server.getsockname()[1]}"
                env = {"PATH": self.env["PATH"], "XDG_DATA_HOME": str(self.folder), "SCGEN_MIRROR": mirror}
                script = subprocess.Popen(
                    ["env", "--default-signal", "sh", SOURCE / "scripts/fetch-data.sh"],
                    env=env,
                    stderr=subprocess.DEVNULL,
                )
                with server.accept()[0] as download:
                    while not list(self.folder.glob("**/*.part")):
                        time.sleep(0.01)
                    script.send_signal(sent)
                    self.assertNotEqual(script.wait(), 0)
                    download.settimeout(20)
                    while download.recv(4096):
                        pass
            self.assertEqual([file for file in self.folder.glob("**/*") if file.is_file()], [])
