"""Reads sheets and workbooks: our own, classification plans, and the exports of AtoM."""
