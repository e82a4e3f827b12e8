package lzw

// learnShortest is LZW's rule for a phrase that lookahead cut short. The usual
// entry exists then, so it learns the shortest string that does not: the last
// phrase followed by a prefix of this one.
func (d *phraseBook) learnShortest(phrase []byte) {
	if n, rest := d.known(phrase); len(rest) > 0 {
		d.enter(d.extend(n, rest[0]))
	}
}

// learnJoined is Miller and Wegman's rule: the new entry is the last phrase
// followed by the whole of this one. The strings between the two get nodes
// but no codes.
func (d *phraseBook) learnJoined(phrase []byte) {
	if int(d.nodes[d.prev].length)+len(phrase) > maxGrownPhrase {
		return
	}
	n, rest := d.known(phrase)
	for _, b := range rest {
		n = d.extend(n, b)
	}
	if d.nodes[n].code == noNode {
		d.enter(n)
	}
}

// learnPrefixes is Storer's "all prefixes" rule: the new entries are the last
// phrase followed by each prefix of this one, shortest first, while they fit.
func (d *phraseBook) learnPrefixes(phrase []byte) {
	n, rest := d.known(phrase)
	for _, b := range rest[:min(len(rest), d.room(), maxGrownPhrase-int(d.nodes[n].length))] {
		n = d.extend(n, b)
		d.enter(n)
	}
}
