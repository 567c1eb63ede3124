package mixbridge_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/mixbridge/mixbridge"

// home returns the floor of a package, and the wing of that floor. A package
// may import its own wing and any lower floor.
func home(folder string) (floor int, wing string) {
	top, rest, _ := strings.Cut(folder, "/")
	second, _, _ := strings.Cut(rest, "/")
	switch top {
	case "bridge":
		return 1, top
	case "cmd":
		return 6, folder
	case "batch":
		return 5, top
	case ".":
		return 4, top
	case "internal":
		return 2, top
	case "formats":
		return 3, second
	}
	return 3, top
}

// bridges lists the only imports between the wings of one floor.
var bridges = map[[2]string]bool{{"dcp", "iab"}: true, {"report", "mapping"}: true}

func TestImportsRunDownwards(t *testing.T) {
	checked := 0
	err := fs.WalkDir(os.DirFS("."), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		floor, wing := home(path.Dir(name))
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if folder, ours := strings.CutPrefix(imported, module); ours {
				checked++
				itsFloor, itsWing := home(path.Join(".", folder))
				independent := path.Dir(name) == "mapping/compare" && itsWing == "mapping"
				if independent || itsFloor >= floor && itsWing != wing && !bridges[[2]string{wing, itsWing}] {
					t.Errorf("%s must not import %s", name, imported)
				}
			}
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Fatalf("checked %d imports: %v", checked, err)
	}
}
