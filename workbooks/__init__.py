"""The example workbooks, and what builds them."""
