package lzw

// learnShortest is LZW's rule after a phrase that lookahead shortened. The usual
// entry already exists then. So it adds the shortest new string that is the
// previous phrase followed by a prefix of this one.
func (d *refinedDictionary) learnShortest(phrase []byte) {
	if n, rest := d.longestKnown(phrase); len(rest) > 0 {
		d.assignCode(d.extend(n, rest[0]))
	}
}

// learnJoined is Miller and Wegman's rule: the new entry is the previous phrase
// followed by all of this one. The prefixes in between get nodes, but no codes.
func (d *refinedDictionary) learnJoined(phrase []byte) {
	if int(d.nodes[d.prev].length)+len(phrase) > maxGrownPhrase {
		return
	}
	n, rest := d.longestKnown(phrase)
	for _, b := range rest {
		n = d.extend(n, b)
	}
	if d.nodes[n].code == noNode {
		d.assignCode(n)
	}
}

// learnPrefixes is Storer's "all prefixes" rule: the new entries are the previous
// phrase followed by each prefix of this one, shortest first, while they fit.
func (d *refinedDictionary) learnPrefixes(phrase []byte) {
	n, rest := d.longestKnown(phrase)
	for _, b := range rest[:min(len(rest), d.freeEntries(), maxGrownPhrase-int(d.nodes[n].length))] {
		n = d.extend(n, b)
		d.assignCode(n)
	}
}
