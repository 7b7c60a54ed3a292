"""A module per layout. Each one found here that declares a READER is used."""
