package dcpgen

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/pem"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"
)

// A Signer is the paths of PEM files: a chain with its root first, that root
// alone, and the key of the other certificate.
type Signer struct{ Chain, Root, Key string }

var keys = sync.OnceValues(func() (pair [2]*rsa.PrivateKey, err error) {
	if pair[0], err = rsa.GenerateKey(rand.Reader, 2048); err == nil {
		pair[1], err = rsa.GenerateKey(rand.Reader, 2048)
	}
	return pair, err
})

// NewSigner writes the files in a new folder.
func NewSigner(tb testing.TB) Signer {
	tb.Helper()
	pair, err := keys()
	check(tb, err)
	template := func(name string, serial int64) *x509.Certificate {
		qualifier := pkix.AttributeTypeAndValue{Type: asn1.ObjectIdentifier{2, 5, 4, 46}, Value: "a+b="}
		return &x509.Certificate{
			SerialNumber: big.NewInt(serial), Subject: pkix.Name{CommonName: name, ExtraNames: []pkix.AttributeTypeAndValue{qualifier}},
			NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), BasicConstraintsValid: true, IsCA: serial == 1,
		}
	}
	root := template(".root", 1)
	certify := func(c *x509.Certificate, key *rsa.PrivateKey) []byte {
		der, err := x509.CreateCertificate(rand.Reader, c, root, &key.PublicKey, pair[0])
		check(tb, err)
		return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})
	}
	folder := tb.TempDir()
	save := func(name string, data []byte) string {
		check(tb, os.WriteFile(filepath.Join(folder, name), data, 0o600))
		return filepath.Join(folder, name)
	}
	top := certify(root, pair[0])
	return Signer{
		Chain: save("chain.pem", slices.Concat(top, certify(template("CS.signer", 2), pair[1]))),
		Root:  save("root.pem", top),
		Key:   save("key.pem", pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(pair[1])})),
	}
}
