"""Propagation and the NFDM link. The modules are private: their public names are in nfdmlab."""

__all__: list[str] = []
