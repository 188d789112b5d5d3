"""Script rules: symbols, their composition into text, word lists and transliteration."""
