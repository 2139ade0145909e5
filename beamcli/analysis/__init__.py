"""From a model to displacements and end forces: assembly, stability, and each kind of analysis."""
