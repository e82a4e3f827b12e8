package stats

import (
	"slices"
	"testing"
)

func TestPlainTrieHasANodeForEveryPrefix(t *testing.T) {
	table := TrieSizes(Text("tea team ten tea"))
	// The compact trie has the root, te, tea, team and ten; the plain one t as well.
	if nodes := table.Floats("nodes"); !slices.Equal(nodes[:2], []float64{6, 5}) || nodes[2] != 37 || nodes[3] != 5 {
		t.Errorf("got\n%v", table)
	}
}

func TestCompactTrieDoesNotGrowWithItsKeys(t *testing.T) {
	table := TrieCosts(8, 64).Where("trie", "bits")
	if nodes, plain := table.Floats("nodes"), table.Floats("plain_nodes"); nodes[0] != nodes[1] || plain[1] < 8*plain[0] || len(table.Rows) != 2 {
		t.Errorf("got\n%v", table)
	}
	wantError(t, TrieCosts(0).Err, "a key takes")
}
