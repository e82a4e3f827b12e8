package trie

// Stats measures a trie.
type Stats struct {
	Keys       int
	Nodes      int // the root included
	PlainNodes int // the nodes of a trie of the same keys with one for each bit or byte
	Depth      int // the most edges from the root to a node
	PlainDepth int // the same in that plain trie: the longest key, in bits or bytes
	Bytes      int // the memory in use, as Size reports it
}

// A Node describes one node of a trie, for drawing. Its Label and Path are the
// bytes themselves in a [Bytes], and the digits 0 and 1 in a [Bits].
//
// A node keeps its Path for as long as it exists. So two views, taken before
// and after a change, show what it did: a new Path is a new node, and a node
// whose Label is shorter or longer is on an edge that was split or merged.
type Node struct {
	Parent int    // the parent's index in the view; -1 for the root
	Depth  int    // edges from the root
	Label  string // what the edge from the parent spells
	Path   string // what the edges from the root spell
	IsKey  bool   // whether Path is a key
	Code   int    // the key's code
}

// digitBits is the number of bits that one digit of a key takes.
func (t *tree) digitBits() int {
	if t.binary {
		return 1
	}
	return 8
}

func (t *tree) stats() Stats {
	s := Stats{Keys: t.keys, Nodes: max(len(t.nodes)-t.unused, 1), PlainNodes: 1, Bytes: t.size()}
	if t.keys > 0 {
		t.traverse(root, func(n ref, path span, depth int) action {
			s.PlainNodes += int(t.nodes[n].size) / t.digitBits()
			s.Depth = max(s.Depth, depth)
			s.PlainDepth = max(s.PlainDepth, path.bits/t.digitBits())
			return descend
		})
	}
	return s
}

func (t *tree) view() []Node {
	if t.keys == 0 {
		return []Node{{Parent: -1}}
	}
	view := make([]Node, 0, len(t.nodes)-t.unused)
	above := []int{-1} // above[d] is the latest node at depth d-1
	t.traverse(root, func(n ref, path span, depth int) action {
		nd := &t.nodes[n]
		text := string(path.data)
		if t.binary {
			text = BitKey{text, path.bits}.String()
		}
		above = append(above[:depth+1], len(view))
		view = append(view, Node{
			Parent: above[depth], Depth: depth,
			Label: text[len(text)-int(nd.size)/t.digitBits():], Path: text,
			IsKey: nd.isKey, Code: nd.code,
		})
		return descend
	})
	return view
}
