"""Analyses across years or datasets. A module that declares a STUDY runs whenever its inputs change."""
