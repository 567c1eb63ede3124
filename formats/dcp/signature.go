package dcp

import (
	"crypto"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"
)

// ST 429-7 and ST 429-8 pair a SHA-1 digest with an RSA-SHA256 signature. The
// library uses one hash for both, so the elements are laid out here, and it
// does the canonical form and the signing.
const (
	digestSHA1   = "http://www.w3.org/2000/09/xmldsig#sha1"
	digestSHA256 = "http://www.w3.org/2001/04/xmlenc#sha256"
)

var canonical = dsig.MakeC14N10RecCanonicalizer()

// attach ends a document with a Signer and a Signature that has no values yet.
func (s *signer) attach(root *etree.Element) (signature *etree.Element) {
	identify := func(parent *etree.Element, c *x509.Certificate) *etree.Element {
		data := addIn(parent, "ds", "X509Data", "")
		serial := add(data, "X509IssuerSerial", "")
		add(serial, "X509IssuerName", distinguishedName(c.RawIssuer))
		add(serial, "X509SerialNumber", c.SerialNumber.String())
		return data
	}
	algorithm := func(parent *etree.Element, name, uri string) { add(parent, name, "").CreateAttr("Algorithm", uri) }

	who := add(root, "Signer", "")
	who.CreateAttr("xmlns:ds", dsig.Namespace)
	identify(who, s.chain[0])
	signature = addIn(root, "ds", "Signature", "")
	signature.CreateAttr("xmlns:ds", dsig.Namespace)
	info := add(signature, "SignedInfo", "")
	algorithm(info, "CanonicalizationMethod", canonical.Algorithm().String())
	algorithm(info, "SignatureMethod", dsig.RSASHA256SignatureMethod)
	reference := add(info, "Reference", "")
	reference.CreateAttr("URI", "")
	algorithm(add(reference, "Transforms", ""), "Transform", dsig.EnvelopedSignatureAltorithmId.String())
	algorithm(reference, "DigestMethod", digestSHA1)
	add(reference, "DigestValue", "")
	add(signature, "SignatureValue", "")
	keys := add(signature, "KeyInfo", "")
	for _, c := range s.chain {
		add(identify(keys, c), "X509Certificate", base64.StdEncoding.EncodeToString(c.Raw))
	}
	return signature
}

// sign fills in a signature. Not even white space may change afterwards.
func (s *signer) sign(signature *etree.Element) error {
	sum, err := envelopeDigest(signature, crypto.SHA1)
	if err != nil {
		return err
	}
	info := descend(signature, "SignedInfo")
	descend(info, "Reference", "DigestValue").SetText(base64.StdEncoding.EncodeToString(sum))
	signed, err := canonical.Canonicalize(info)
	if err != nil {
		return err
	}
	context, err := dsig.NewSigningContext(s.key, nil) // its hash is SHA-256
	if err != nil {
		return err
	}
	value, err := context.SignString(string(signed))
	descend(signature, "SignatureValue").SetText(base64.StdEncoding.EncodeToString(value))
	return err
}

// envelopeDigest hashes the document around a signature.
func envelopeDigest(signature *etree.Element, hash crypto.Hash) ([]byte, error) {
	root := signature.Parent().Copy()
	root.RemoveChildAt(signature.Index())
	data, err := canonical.Canonicalize(root)
	h := hash.New()
	h.Write(data)
	return h.Sum(nil), err
}

// checkSignature says why a signature does not hold. It does not judge whether
// the signer is to be trusted. Other algorithms give errors.ErrUnsupported.
func checkSignature(signature *etree.Element) error {
	info := descend(signature, "SignedInfo")
	algorithm := func(names ...string) string {
		if e := descend(info, names...); e != nil {
			return e.SelectAttrValue("Algorithm", "")
		}
		return ""
	}
	decoded := func(e *etree.Element, names ...string) []byte {
		data, _ := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(textAt(e, names...)), "")) // a broken value matches nothing
		return data
	}
	hash := map[string]crypto.Hash{digestSHA1: crypto.SHA1, digestSHA256: crypto.SHA256}[algorithm("Reference", "DigestMethod")]
	form := map[string]dsig.Canonicalizer{
		dsig.CanonicalXML10RecAlgorithmId.String():          canonical,
		dsig.CanonicalXML10WithCommentsAlgorithmId.String(): dsig.MakeC14N10WithCommentsCanonicalizer(),
	}[algorithm("CanonicalizationMethod")]
	if hash == 0 || form == nil || algorithm("SignatureMethod") != dsig.RSASHA256SignatureMethod {
		return fmt.Errorf("found a signature by %q, expected RSA-SHA256 over inclusive canonical XML: %w", algorithm("SignatureMethod"), errors.ErrUnsupported)
	}
	if sum, err := envelopeDigest(signature, hash); err != nil || !slices.Equal(sum, decoded(info, "Reference", "DigestValue")) {
		return errors.Join(err, errors.New("found another digest than was signed, expected the document not to have changed since"))
	}
	signed, err := form.Canonicalize(info)
	if err != nil {
		return err
	}
	all := children(descend(signature, "KeyInfo"), "X509Data")
	for _, data := range all[:min(len(all), maxCertificates)] {
		c, err := x509.ParseCertificate(decoded(data, "X509Certificate"))
		if err == nil && c.CheckSignature(x509.SHA256WithRSA, signed, decoded(signature, "SignatureValue")) == nil {
			return nil
		}
	}
	return errors.New("found no certificate whose key made the signature, expected the signer's")
}
