package xmldoc_test

import (
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

const sample = "\r\n<?xml version='1.1' encoding='windows-1252'?>\r\n<!-- <not> -->\r\n" +
	"<p:List xmlns:p='urn:x' kind='a'>\r<p:NAME> caf<!-- c -->\xe9 </p:NAME>\r<twice/>\r<twice/></p:List>\x00"

func TestParse(t *testing.T) {
	if got := xmldoc.RootName([]byte(sample[:80])); got != "List" {
		t.Errorf("the root is %q", got)
	}
	d, err := xmldoc.Parse(strings.NewReader(sample))
	if err != nil {
		t.Fatal(err)
	}
	name, err := d.Required(d.Root, "name")
	if err != nil || xmldoc.Text(name) != "café" || d.Place(name) != "line 5, <NAME>" || d.Guessed {
		t.Errorf("found %q at %s, %v", xmldoc.Text(name), d.Place(name), err)
	}
	if _, err := d.Optional(d.Root, "twice"); err == nil || !strings.HasPrefix(err.Error(), "line 7") {
		t.Errorf("a repeated child gives %v", err)
	}
	if _, err := d.Required(d.Root, "absent"); err == nil {
		t.Error("an absent child gives no error")
	}
	if others, attributes := xmldoc.Others(d.Root, "twice"), xmldoc.Attributes(d.Root); len(others) != 1 || len(attributes) != 1 {
		t.Errorf("others are %v, attributes %v", others, attributes)
	}
}

func TestRefusals(t *testing.T) {
	for want, document := range map[string]string{
		"line 2: expected well-formed": "<a>\n</b>",
		"no element":                   " ",
		"after the root":               "<a/><b/>",
		"entity declaration":           `<!DOCTYPE a [<!ENTITY x "xx">]><a>&x;</a>`,
		"nested":                       strings.Repeat("<a>", xmldoc.MaxDepth+1),
		"nodes":                        "<a>" + strings.Repeat("<b/>", xmldoc.MaxNodes),
		"XML nodes":                    "<a" + strings.Repeat(` b= ""`, xmldoc.MaxNodes+1) + "/>",
		"bytes of XML":                 strings.Repeat(" ", xmldoc.MaxSize+1),
	} {
		if _, err := xmldoc.Parse(strings.NewReader(document)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, expected %q", err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Add("<a><![CDATA[x]]><b c='&amp;'/></a>")
	f.Fuzz(func(t *testing.T, s string) {
		xmldoc.RootName([]byte(s))
		if d, err := xmldoc.Parse(strings.NewReader(s)); err == nil && strings.HasPrefix(d.Place(d.Root), "line 0") {
			t.Error("the root has no line")
		}
	})
}
