"""The lab's folder: its database, audit log, originals and feature cache."""
