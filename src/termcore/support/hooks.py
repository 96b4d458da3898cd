"""The marker of a hook's implementation."""

import pluggy

hook = pluggy.HookimplMarker("termcore")
