package dcp

import (
	"bytes"
	"context"
	"strconv"

	"github.com/beevik/etree"
	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/internal/mxf"
)

// writeDocuments writes each document after those whose hashes it holds.
func (j *job) writeDocuments() error {
	title := j.contentTitle()
	id := j.options.NewID("composition playlist")
	if err := j.writeDocument(id, "CPL_"+id.String()+".xml", j.playlist(id, title), j.signer); err != nil {
		return err
	}
	id = j.options.NewID("packing list")
	if err := j.writeDocument(id, "PKL_"+id.String()+".xml", j.packingList(id, title), j.signer); err != nil {
		return err
	}
	index := newRoot("VolumeIndex", nsAssetMap)
	add(index, "Index", "1")
	if err := j.writeDocument(uuid.Nil, assetMapName, j.assetMap(id, title), nil); err != nil {
		return err
	}
	return j.writeDocument(uuid.Nil, "VOLINDEX.xml", index, nil)
}

func (p *packer) writeDocument(id uuid.UUID, name string, root *etree.Element, by *signer) error {
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	doc.SetRoot(root)
	doc.WriteSettings = etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true} // so that text is read back as it was signed
	var signature *etree.Element
	if by != nil {
		signature = by.attach(root)
	}
	doc.Indent(2)
	if by != nil {
		if err := by.sign(signature); err != nil {
			return err
		}
	}
	data, err := doc.WriteToBytes()
	if err != nil {
		return err
	}
	f, err := p.create(id, name, typeXML)
	if err == nil {
		f.hash, _, err = hashCopy(context.Background(), f, bytes.NewReader(data))
	}
	return err
}

func newRoot(name, namespace string) *etree.Element {
	root := etree.NewElement(name)
	root.CreateAttr("xmlns", namespace)
	return root
}

// add appends an element in its parent's namespace.
func add(parent *etree.Element, name, value string) *etree.Element {
	return addIn(parent, parent.Space, name, value)
}

func addIn(parent *etree.Element, prefix, name, value string) *etree.Element {
	e := parent.CreateElement(name)
	e.Space = prefix
	e.SetText(value)
	return e
}

func number(n int64) string { return strconv.FormatInt(n, 10) }

func (p *packer) issueDate() string { return p.options.Now().Format("2006-01-02T15:04:05-07:00") }

func (p *packer) creator() string {
	return productName + " " + mxf.OwnProduct(p.options.Version).Version
}

func (p *packer) packingList(id uuid.UUID, title string) *etree.Element {
	root := newRoot("PackingList", nsPackingList)
	add(root, "Id", id.URN())
	add(root, "AnnotationText", title)
	add(root, "IssueDate", p.issueDate())
	add(root, "Issuer", productName)
	add(root, "Creator", p.creator())
	list := add(root, "AssetList", "")
	for _, f := range p.files {
		e := add(list, "Asset", "")
		add(e, "Id", f.id.URN())
		add(e, "Hash", f.hash)
		add(e, "Size", number(f.size))
		add(e, "Type", f.kind)
		add(e, "OriginalFileName", f.name)
	}
	return root
}

func (p *packer) assetMap(packingList uuid.UUID, title string) *etree.Element {
	root := newRoot("AssetMap", nsAssetMap)
	add(root, "Id", p.options.NewID("asset map").URN())
	add(root, "AnnotationText", title)
	add(root, "Creator", p.creator())
	add(root, "VolumeCount", "1")
	add(root, "IssueDate", p.issueDate())
	add(root, "Issuer", productName)
	list := add(root, "AssetList", "")
	for _, f := range p.files {
		e := add(list, "Asset", "")
		add(e, "Id", f.id.URN())
		if f.id == packingList {
			add(e, "PackingList", "true")
		}
		chunk := add(add(e, "ChunkList", ""), "Chunk", "")
		add(chunk, "Path", f.name)
		add(chunk, "VolumeIndex", "1")
		add(chunk, "Offset", "0")
		add(chunk, "Length", number(f.size))
	}
	return root
}
