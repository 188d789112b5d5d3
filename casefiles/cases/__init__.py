"""Cases: their particulars, exhibits, examinations and opinion, and their export."""
