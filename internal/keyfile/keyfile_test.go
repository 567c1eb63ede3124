package keyfile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/keyfile"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

const (
	id     = "7e57c0de-0000-4000-8000-00000000000a"
	secret = "000102030405060708090A0B0C0D0E0F"
)

func TestForms(t *testing.T) {
	want := mxf.Secret{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
	for _, text := range []string{id + " " + secret, "\ufeff# keys\r\n\r\nurn:uuid:" + id + "\t" + secret + " MDEK # reel 1\r\n", "#\r" + id + "," + secret} {
		if keys, err := keyfile.Parse(strings.NewReader(text), "k"); err != nil || len(keys) != 1 || keys[uuid.MustParse(id)] != want {
			t.Errorf("%q: %v", text, err)
		}
	}
	keys, err := keyfile.Parse(strings.NewReader(secret), "k")
	if err != nil || keys[uuid.Nil] != want {
		t.Errorf("a key alone: %v", err)
	}
	if printed := fmt.Sprintf("%x %v %#v", want, keys, mxf.Key{Secret: want}); strings.Count(printed, "(secret)") != 3 {
		t.Errorf("printed as %s", printed)
	}
}

func TestEncodingsAndSize(t *testing.T) {
	line := id + " " + secret
	for text, readable := range map[string]bool{
		"\xff\xfe" + strings.Join(strings.Split(line, ""), "\x00") + "\x00": true,
		"# cl\xe9\n  " + strings.ToUpper(line) + "  ":                       true,
		line + strings.Repeat("\n", 1<<20):                                  false,
	} {
		if keys, err := keyfile.Parse(strings.NewReader(text), "k"); (err == nil && len(keys) == 1) != readable {
			t.Errorf("%.20q: %v", text, err)
		}
	}
}

func TestErrorsQuoteNothing(t *testing.T) {
	for _, line := range []string{id + " " + secret + "0", secret + " " + id, "x " + secret, id + " " + strings.Replace(secret, "F", "E", 1)} {
		_, err := keyfile.Parse(strings.NewReader(id+" "+secret+"\n"+line), "k")
		if err == nil || !strings.Contains(err.Error(), "line 2") || strings.Contains(err.Error(), secret[:8]) {
			t.Errorf("%q: %v", line, err)
		}
	}
	if _, err := keyfile.Load(secret); err == nil || strings.Contains(err.Error(), secret) {
		t.Errorf("a key given as a name: %v", err)
	}
}

func TestAKeyFileThatAppearsLateIsKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "keys")
	ring, err := keyfile.NewRing(bridge.EncodeOptions{Name: "out", Settings: map[string]string{bridge.EncryptSetting: path}})
	if err != nil {
		t.Fatal(err)
	}
	if ring.New(keyfile.Sound, "a").Secret == ring.New(keyfile.Sound, "b").Secret {
		t.Error("two keys are the same")
	}
	if err := os.WriteFile(path, []byte("theirs"), 0o600); err != nil {
		t.Fatal(err)
	}
	err = ring.Save(nil)
	if kept, _ := os.ReadFile(path); err == nil || string(kept) != "theirs" {
		t.Errorf("got %v, and the file holds %d bytes", err, len(kept))
	}
}

func FuzzParse(f *testing.F) {
	f.Add(id + " " + secret + " MDAK # x\n" + secret)
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := keyfile.Parse(strings.NewReader(text), "k"); err != nil && strings.Contains(err.Error(), secret) {
			t.Error(err)
		}
	})
}
