"""Jupyter's own tests of a kernel, with every optional sample, and two more that need its real client."""

# ruff: noqa: RUF012

import unittest

import jupyter_kernel_test  # type: ignore[import-untyped]
import psutil  # type: ignore[import-untyped]


class Protocol(jupyter_kernel_test.KernelTests):  # type: ignore[misc]
    kernel_name = "lzwlab"
    language_name = "go"
    file_extension = ".go"

    code_hello_world = 'fmt.Println("hello, world")'
    code_stderr = 'fmt.Fprintln(os.Stderr, "careful")'
    code_generate_error = 'panic("oops")'
    code_page_something = "lzw.Compress?"
    code_inspect_sample = "strings.ToUpper"
    code_clear_output = "display.Clear()"
    code_history_pattern = "6 ? 7*"
    supported_history_operations = ("tail", "range", "search")

    completion_samples = [
        {"text": "strings.ToUpp", "matches": ["ToUpper", "ToUpperSpecial"]},
        {"text": 'import b "bytes"\n_ = "😄"; b.NewRe', "matches": ["NewReader"]},
        {"text": "nothingBeginsLikeThis", "matches": []},
    ]
    complete_code_samples = ["1", "x := 3", "func f() {\n}", "%env A b", "lzw.Config?"]
    incomplete_code_samples = ["func f() {", "x := []int{1,", "s := `raw", "1 +"]
    invalid_code_samples = ["x := )", "func f() {}}"]
    code_execute_result = [
        {"code": "6 * 7", "result": "42"},
        {"code": "[]int{97, 256}", "result": "[97 256]"},
        {"code": "image.NewGray(image.Rect(0, 0, 2, 2))", "mime": "image/png"},
        {"code": "charts.NewLine()", "mime": "text/html"},
    ]
    code_display_data = [
        {"code": 'display.HTML("<b>bold</b>")', "mime": "text/html"},
        {"code": 'display.Markdown("# head")', "mime": "text/markdown"},
        {"code": 'display.SVG("<svg/>")', "mime": "image/svg+xml"},
    ]

    def test_listens_only_where_told(self) -> None:
        self.flush_channels()
        self.execute_helper("1")
        kernel = psutil.Process(self.km.provisioner.pid)
        listening = {
            tuple(connection.laddr)
            for process in [kernel, *kernel.children(recursive=True)]
            for connection in process.net_connections("all")
            if connection.status == psutil.CONN_LISTEN
        }
        self.assertEqual(listening, {(self.km.ip, port) for port in self.km.ports})

    def test_restart_forgets(self) -> None:
        self.flush_channels()
        self.execute_helper("before := 1")
        self.km.restart_kernel()
        self.kc.wait_for_ready(timeout=60)
        self.flush_channels()
        reply, _ = self.execute_helper("before")
        self.assertEqual(reply["content"]["execution_count"], 1)
        self.assertIn("undefined: before", reply["content"]["evalue"])


class Welcome(jupyter_kernel_test.IopubWelcomeTests):  # type: ignore[misc]
    kernel_name = "lzwlab"
    support_iopub_welcome = True


if __name__ == "__main__":
    unittest.main()
