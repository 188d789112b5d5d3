"""The workbench: a server on this machine that gives a browser the lab and the pad."""
