"""The compiled inner loops of the exact method. A package of their own, so that only a change here recompiles them."""
