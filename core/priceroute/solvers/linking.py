"""Compiling a kernel and its parts as one piece.

Left to itself, numba optimises each part and makes machine code for it, and again within every caller. That takes half
of the time of a first start. This reaches into numba, so `compiled` loads it only with a release that it was tried on.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from priceroute.solvers.collector import collector_paused


class _PartLibrary(JITCodeLibrary):
    """Only ever linked into others, so it needs no machine code and no environment."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _WholeLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        # Once a part is private, LLVM may drop the arguments that it does not read: most of some hundreds.
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr" and function.name.startswith("_ZN10priceroute"):
                function.linkage = "internal"
        super()._optimize_final_module()


def _options(library: type) -> dict[str, Any]:
    class Pipeline(Compiler):
        def compile_extra(self, function: Any) -> Any:
            self.state.library = library(self.state.targetctx.codegen(), function.__qualname__)
            self.state.library.enable_object_caching()
            with collector_paused():
                return super().compile_extra(function)

    return {"pipeline_class": Pipeline}


AS_PART, AS_WHOLE = _options(_PartLibrary), _options(_WholeLibrary)
