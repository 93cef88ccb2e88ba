"""Jupyter's own checks of a kernel, run against the one that `redrock install` registers."""
import unittest

import jupyter_kernel_test

# A busy machine needs longer than the 15 seconds that the suite allows a message.
jupyter_kernel_test.TIMEOUT = 90
jupyter_kernel_test.KernelTests.execute_helper.__defaults__ = tuple(
    90 if default == 15 else default for default in jupyter_kernel_test.KernelTests.execute_helper.__defaults__
)


class RedrockKernel(jupyter_kernel_test.KernelTests):
    kernel_name = "redrock"
    language_name = "typescript"
    file_extension = ".ts"
    code_hello_world = "console.log('hello, world')"
    code_stderr = "console.error('oops')"
    completion_samples = [{"text": "parseFl", "matches": {"parseFloat"}}]
    complete_code_samples = ["1", "const a: number = 1", "function f() {\n}"]
    incomplete_code_samples = ["function f() {", "[1,"]
    invalid_code_samples = ["1 ) 2"]
    code_generate_error = "throw new Error('oops')"
    code_execute_result = [{"code": "1+2+3", "result": "6"}, {"code": "[1, 2]", "result": "[ 1, 2 ]"}]
    code_display_data = [{"code": "display.html('<b>bold</b>')", "mime": "text/html"}]
    code_history_pattern = "1?2*"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "parseInt"
    code_clear_output = "clearOutput()"


if __name__ == "__main__":
    unittest.main()
