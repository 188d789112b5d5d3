"""The four schemes of Sreeraj (2012), each strengthened within its own idea."""
