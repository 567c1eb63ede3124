package dcp

import (
	"bytes"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/pem"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// Limits on the files that a signer is read from.
const (
	maxPEMBytes     = 1 << 20
	maxCertificates = 16
)

// A signer is a private key and its certificates, from its own to the root.
type signer struct {
	key   *rsa.PrivateKey
	chain []*x509.Certificate
}

// loadSigner returns nil if neither file is named.
func loadSigner(chainPath, keyPath string) (*signer, error) {
	if chainPath == "" && keyPath == "" {
		return nil, nil
	}
	if chainPath == "" || keyPath == "" {
		return nil, bridge.BadOptions("--sign-chain and --sign-key go together: pass both")
	}
	key, err := loadPrivateKey(keyPath)
	if err != nil {
		return nil, err
	}
	blocks, err := readPEM(chainPath, settingChain, "CERTIFICATE")
	if err != nil {
		return nil, err
	}
	var all []*x509.Certificate
	for _, der := range blocks {
		c, err := x509.ParseCertificate(der)
		if err != nil {
			return nil, bridge.BadOptions("--sign-chain %s: certificate %d: %w", chainPath, len(all)+1, err)
		}
		all = append(all, c)
	}
	// The file may hold the certificates in any order.
	s, wanted := &signer{key: key}, "for the key in "+keyPath
	next := func(c *x509.Certificate) bool { return key.PublicKey.Equal(c.PublicKey) }
	for len(s.chain) < maxCertificates {
		i := slices.IndexFunc(all, next)
		if i < 0 {
			break
		}
		last := all[i]
		if s.chain, all = append(s.chain, last), slices.Delete(all, i, i+1); issued(last, last) {
			return s, nil
		}
		next, wanted = func(c *x509.Certificate) bool { return issued(c, last) }, "of the issuer "+distinguishedName(last.RawIssuer)
	}
	return nil, bridge.BadOptions("--sign-chain %s: found no certificate %s, expected the whole chain from the signer to its root", chainPath, wanted)
}

func issued(issuer, c *x509.Certificate) bool {
	return bytes.Equal(issuer.RawSubject, c.RawIssuer) && issuer.CheckSignature(c.SignatureAlgorithm, c.RawTBSCertificate, c.Signature) == nil
}

func loadPrivateKey(path string) (*rsa.PrivateKey, error) {
	blocks, err := readPEM(path, settingKey, "PRIVATE KEY")
	if err != nil {
		return nil, err
	}
	if key, err := x509.ParsePKCS1PrivateKey(blocks[0]); err == nil {
		return key, nil
	}
	parsed, _ := x509.ParsePKCS8PrivateKey(blocks[0]) // its error could describe the key
	if key, ok := parsed.(*rsa.PrivateKey); ok {
		return key, nil
	}
	return nil, bridge.BadOptions("--sign-key %s: expected an RSA private key (SMPTE ST 430-2) with no passphrase", path)
}

// readPEM returns the blocks of a kind, of which there is at least one.
func readPEM(path, setting, kind string) (blocks [][]byte, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, bridge.BadOptions("--%s: the file cannot be opened: %w", setting, errors.Unwrap(err))
	}
	rest, err := io.ReadAll(io.LimitReader(file, maxPEMBytes))
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	for block, rest := pem.Decode(bytes.TrimPrefix(rest, []byte("\ufeff"))); block != nil; block, rest = pem.Decode(rest) {
		if strings.HasSuffix(block.Type, kind) {
			blocks = append(blocks, block.Bytes)
		}
	}
	if len(blocks) == 0 {
		return nil, bridge.BadOptions("--%s %s: found no %s, expected one in PEM form", setting, path, kind)
	}
	return blocks, nil
}

// dnQualifier is the attribute in which ST 430-2 puts the thumbprint of a key.
var dnQualifier = asn1.ObjectIdentifier{2, 5, 4, 46}

// distinguishedName writes a name as RFC 2253 does, but with dnQualifier spelt
// out as cinema equipment expects.
func distinguishedName(der []byte) string {
	var sequence pkix.RDNSequence
	_, _ = asn1.Unmarshal(der, &sequence) // it was parsed with its certificate
	var parts []string
	for _, set := range slices.Backward(sequence) {
		part := pkix.RDNSequence{set}.String()
		if len(set) == 1 && set[0].Type.Equal(dnQualifier) {
			asCommonName := pkix.RDNSequence{{{Type: asn1.ObjectIdentifier{2, 5, 4, 3}, Value: set[0].Value}}}
			part = "dnQualifier" + strings.TrimPrefix(asCommonName.String(), "CN")
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
