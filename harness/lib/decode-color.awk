# The program behind test_decode_color: replaces each colour escape sequence with its names, such as <BOLD;RED>.
BEGIN {
	count = split("0 RESET 1 BOLD 2 FAINT 3 ITALIC 7 REVERSE 22 NORMAL_INTENSITY 23 NOITALIC 27 NOREVERSE", words)
	for (at = 1; at < count; at += 2) names[words[at]] = words[at + 1]
	split("BLACK RED GREEN YELLOW BLUE MAGENTA CYAN WHITE", colours)
	for (at = 0; at < 8; at++) {
		names[30 + at] = colours[at + 1]
		names[40 + at] = (at ? "B" : "") colours[at + 1]
	}
}

{
	count = split($0, pieces, "\033")
	line = pieces[1]
	for (at = 2; at <= count; at++) line = line decoded(pieces[at])
	print line
}

# `piece` is the text after an escape character. A code that has no name keeps its number.
function decoded(piece,    end, codes, count, at, text) {
	if (piece !~ /^\[[0-9;]*m/) return "\033" piece
	end = index(piece, "m")
	count = split(end > 2 ? substr(piece, 2, end - 2) : "0", codes, ";")
	for (at = 1; at <= count; at++)
		text = text (at > 1 ? ";" : "") ((codes[at] + 0) in names ? names[codes[at] + 0] : codes[at])
	return "<" text ">" substr(piece, end + 1)
}
