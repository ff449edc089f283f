"""The Encoded Archival Standards: EAC-F, EAC-CPF and EAD, in all their versions."""
