package lzw

// learnPrefixes is Storer's "all prefixes" rule: the new entries are the last
// phrase followed by each prefix of this one, shortest first, while they fit.
func (d *phraseBook) learnPrefixes(phrase []byte) {
	n, rest := d.known(phrase)
	for _, b := range rest[:min(len(rest), d.room(), maxGrownPhrase-int(d.nodes[n].length))] {
		n = d.extend(n, b)
		d.enter(n)
	}
}
