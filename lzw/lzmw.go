package lzw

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
