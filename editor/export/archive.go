package export

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

const (
	// maxEntries leaves room for thousands of images.
	maxEntries = 10_000
	// maxExpanded bounds all entries together, once unpacked.
	maxExpanded = 512 << 20
	// maxMarkup bounds the entries that are parsed, together. Images are copied
	// without being unpacked.
	maxMarkup = 128 << 20
)

// A partDecrypter decrypts one entry of an archive.
type partDecrypter func(data []byte) ([]byte, error)

// archive decrypts a .docx, an .odt or a zipped web page. Entries keep their
// order, and those without ciphertext keep their bytes.
func (d *decrypter) archive(data []byte, opts Options) ([]byte, error) {
	in, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	parts, err := d.textParts(in, opts)
	if err != nil {
		return nil, err
	}
	var markup uint64
	for f := range parts {
		markup += f.UncompressedSize64
	}
	if markup > maxMarkup {
		return nil, fmt.Errorf("the document's text unpacks to more than %d MiB; download it as .txt instead", maxMarkup>>20)
	}
	var buf bytes.Buffer
	out := zip.NewWriter(&buf)
	for _, f := range in.File {
		if err := writeEntry(out, f, parts[f]); err != nil {
			return nil, fmt.Errorf("%.100q in the archive: %w", f.Name, err)
		}
	}
	if err := out.Close(); err != nil {
		return nil, damaged(err)
	}
	return buf.Bytes(), nil
}

// openArchive checks the limits before anything is unpacked. The sizes that
// entries declare can be trusted, since archive/zip reads no further.
func openArchive(data []byte) (*zip.Reader, error) {
	// Counting the directory's signatures is much cheaper than reading it.
	if bytes.Count(data, []byte("PK\x01\x02")) > maxEntries {
		return nil, fmt.Errorf("the archive has more than %d entries; download the document as .txt or .md instead", maxEntries)
	}
	in, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	var packed, expanded uint64
	names := make(map[string]bool)
	for _, f := range in.File {
		packed += min(f.CompressedSize64, MaxInput+1)
		expanded += min(f.UncompressedSize64, maxExpanded+1)
		switch {
		case expanded > maxExpanded:
			return nil, fmt.Errorf("the archive unpacks to more than %d MiB; download the document as .txt or .md instead", maxExpanded>>20)
		case packed > uint64(len(data)):
			return nil, damaged(errors.New("entries overlap"))
		case f.Flags&1 != 0:
			return nil, errPassword
		case names[f.Name] || escapesFolder(f.Name):
			return nil, damaged(errors.New("repeated or unsafe entry " + f.Name))
		}
		names[f.Name] = true
	}
	return in, nil
}

var errPassword = errors.New("the file has a password; save it without one, or download it again")

// escapesFolder matters because people unpack the result themselves.
func escapesFolder(name string) bool {
	name = strings.ReplaceAll(name, `\`, "/")
	return path.IsAbs(name) || slices.Contains(strings.Split(name, "/"), "..")
}

// textParts tells the archive's kind, and returns the entries that can hold text.
func (d *decrypter) textParts(in *zip.Reader, opts Options) (map[*zip.File]partDecrypter, error) {
	entry := func(name string) *zip.File {
		if i := slices.IndexFunc(in.File, func(f *zip.File) bool { return f.Name == name }); i >= 0 {
			return in.File[i]
		}
		return nil
	}
	inWordFolder := func(f *zip.File) bool { return strings.HasPrefix(f.Name, "word/") }

	var extensions []string
	var decrypt partDecrypter
	switch mimetype := peek(entry("mimetype")); {
	case entry("[Content_Types].xml") != nil && slices.ContainsFunc(in.File, inWordFolder), entry("word/document.xml") != nil:
		extensions = []string{".xml", ".rels"}
		decrypt = func(data []byte) ([]byte, error) { return d.xml(data, newDocx) }
	case strings.HasPrefix(mimetype, "application/vnd.oasis.opendocument.text"):
		if strings.Contains(peek(entry("META-INF/manifest.xml")), "encryption-data") {
			return nil, errPassword
		}
		extensions = []string{".xml"}
		decrypt = func(data []byte) ([]byte, error) { return d.xml(data, newODT) }
	case strings.HasPrefix(mimetype, "application/epub"):
		return nil, cannotDecrypt("an EPUB book")
	default:
		extensions = []string{".html", ".htm"}
		decrypt = func(data []byte) ([]byte, error) { return d.textFile("page.html", data, opts) }
	}

	parts := make(map[*zip.File]partDecrypter)
	for _, f := range in.File {
		// macOS adds a binary "._name" beside each file that it zips.
		if slices.Contains(extensions, extension(f.Name)) && !strings.HasPrefix(path.Base(f.Name), "._") {
			parts[f] = decrypt
		}
	}
	if len(parts) == 0 {
		return nil, errors.New("this archive is not a .docx, an .odt or a zipped web page; unpack it and decrypt each file, or " + downloadAgain)
	}
	return parts, nil
}

// peek returns the start of an entry, or "" if it is absent or unreadable.
func peek(f *zip.File) string {
	if f == nil {
		return ""
	}
	data, _ := readEntry(f, 64<<10) // a fault shows as a kind that is not recognised
	return string(data)
}

func readEntry(f *zip.File, limit int64) ([]byte, error) {
	r, err := f.Open()
	if err != nil {
		return nil, damaged(err)
	}
	defer r.Close()
	data, err := io.ReadAll(io.LimitReader(r, limit))
	if err != nil {
		return nil, damaged(err)
	}
	return data, nil
}

// writeEntry copies f as it is if decrypt is nil or changes nothing.
func writeEntry(out *zip.Writer, f *zip.File, decrypt partDecrypter) error {
	if decrypt == nil {
		return copyEntry(out, f)
	}
	stored, err := readEntry(f, maxMarkup+1)
	if err != nil {
		return err
	}
	plain, err := decrypt(stored)
	if err != nil {
		return err
	}
	if bytes.Equal(plain, stored) {
		return copyEntry(out, f)
	}
	w, err := out.CreateHeader(&zip.FileHeader{Name: f.Name, NonUTF8: f.NonUTF8, Method: zip.Deflate, Modified: f.Modified})
	if err == nil {
		_, err = w.Write(plain)
	}
	return err
}

func copyEntry(out *zip.Writer, f *zip.File) error {
	var err error
	if strings.HasSuffix(f.Name, "/") {
		// Java's zip writer gives a folder two bytes of deflated nothing, which
		// archive/zip will not copy.
		_, err = out.CreateHeader(&zip.FileHeader{Name: f.Name, NonUTF8: f.NonUTF8, Modified: f.Modified})
	} else {
		err = out.Copy(f)
	}
	if err != nil {
		return damaged(err)
	}
	return nil
}
