"""Routing tables and tables of quantities, as ERP systems and people write them."""
