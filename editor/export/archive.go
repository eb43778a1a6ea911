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

// A part is an entry of an archive that can hold text, and how to decrypt it.
type part struct {
	*zip.File
	decrypt func(data []byte) ([]byte, error)
}

// archive decrypts an office document or a zipped web page. Entries keep their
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
	for _, p := range parts {
		markup += p.UncompressedSize64
	}
	if markup > maxMarkup {
		return nil, fmt.Errorf("the document's text unpacks to more than %d MiB; download it as .txt or .csv instead", maxMarkup>>20)
	}
	changed := make(map[*zip.File][]byte)
	for _, p := range parts {
		if err := p.decryptInto(changed); err != nil {
			return nil, inEntry(p.File, err)
		}
	}
	var buf bytes.Buffer
	out := zip.NewWriter(&buf)
	for _, f := range in.File {
		if err := writeEntry(out, f, changed[f]); err != nil {
			return nil, inEntry(f, err)
		}
	}
	if err := out.Close(); err != nil {
		return nil, damaged(err)
	}
	return buf.Bytes(), nil
}

func inEntry(f *zip.File, err error) error {
	return fmt.Errorf("%.100q in the archive: %w", f.Name, err)
}

// decryptInto goes on from an earlier result, if the entry has one.
func (p part) decryptInto(changed map[*zip.File][]byte) (err error) {
	stored := changed[p.File]
	if stored == nil {
		if stored, err = readEntry(p.File, maxMarkup+1); err != nil {
			return err
		}
	}
	plain, err := p.decrypt(stored)
	if err == nil && !bytes.Equal(plain, stored) {
		changed[p.File] = plain
	}
	return err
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

const openDocument = "application/vnd.oasis.opendocument."

// textParts tells the archive's kind, and returns its parts in the order in which to decrypt them.
func (d *decrypter) textParts(in *zip.Reader, opts Options) (parts []part, err error) {
	entry := func(name string) *zip.File {
		if i := slices.IndexFunc(in.File, func(f *zip.File) bool { return f.Name == name }); i >= 0 {
			return in.File[i]
		}
		return nil
	}
	isOffice := func(folder, main string) bool {
		return entry(folder+main) != nil ||
			entry("[Content_Types].xml") != nil && slices.ContainsFunc(in.File, func(f *zip.File) bool { return strings.HasPrefix(f.Name, folder) })
	}
	named := func(extensions ...string) []*zip.File {
		return slices.DeleteFunc(slices.Clone(in.File), func(f *zip.File) bool {
			// macOS adds a binary "._name" beside each file that it zips.
			return !slices.Contains(extensions, extension(f.Name)) || strings.HasPrefix(path.Base(f.Name), "._")
		})
	}

	switch mimetype := peek(entry("mimetype")); {
	case isOffice("word/", "document.xml"):
		parts = d.xmlParts(newDocx, named(".xml", ".rels")...)
	case isOffice("ppt/", "presentation.xml"):
		parts = d.xmlParts(newPptx, named(".xml", ".rels")...)
	case entry("xl/workbook.xml") != nil:
		parts = d.workbookParts(named(".xml", ".rels"))
	case strings.HasPrefix(mimetype, openDocument+"text"), strings.HasPrefix(mimetype, openDocument+"presentation"):
		if strings.Contains(peek(entry("META-INF/manifest.xml")), "encryption-data") {
			return nil, errPassword
		}
		parts = d.xmlParts(newODT, named(".xml")...)
	case strings.HasPrefix(mimetype, openDocument+"spreadsheet"):
		return nil, errors.New("this is an .ods spreadsheet, which cannot be decrypted; download it again as .xlsx, which LibreOffice opens too, or as .csv")
	case strings.HasPrefix(mimetype, "application/epub"):
		return nil, cannotDecrypt("an EPUB book")
	default:
		for _, f := range named(".html", ".htm") {
			parts = append(parts, part{f, func(data []byte) ([]byte, error) { return d.textFile("page.html", data, opts) }})
		}
	}
	if len(parts) == 0 {
		return nil, errors.New("this archive is not a .docx, .odt, .pptx, .xlsx or zipped web page; unpack it and decrypt each file, or " + downloadAgain)
	}
	return parts, nil
}

func (d *decrypter) xmlParts(newFormat func(*xmlPart) xmlFormat, files ...*zip.File) (parts []part) {
	for _, f := range files {
		parts = append(parts, part{f, func(data []byte) ([]byte, error) { return d.xml(data, newFormat) }})
	}
	return parts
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

// writeEntry copies f as it is if plain is nil.
func writeEntry(out *zip.Writer, f *zip.File, plain []byte) error {
	if plain == nil {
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
