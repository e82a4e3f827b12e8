package notebooks_test

import (
	"encoding/json"
	"fmt"

	"github.com/lzwlab/lzwlab/notebooks"
)

func ExampleLookup() {
	tour, _ := notebooks.Lookup("tour")
	fmt.Println(tour.Title, json.Valid(tour.Content()))
	// Output: LZW in five minutes true
}
