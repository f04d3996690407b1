package input

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxFileBytes is the largest file that is read.
const MaxFileBytes = 64 << 20

// File names a file on disk or, if FS is not nil, in that file system.
type File struct {
	FS   fs.FS
	Path string
}

// Place returns the file as a whole.
func (f File) Place() Place { return Place{File: f.Path} }

// Name returns the base name without its extension.
func (f File) Name() string {
	base := filepath.Base(f.Path)
	return strings.TrimSuffix(base, filepath.Ext(base))
}

// Sibling returns the file that a path written in this one refers to. Either slash separates
// folders.
func (f File) Sibling(relative string) File {
	relative = strings.ReplaceAll(relative, `\`, "/")
	if f.FS != nil {
		return File{f.FS, path.Join(path.Dir(f.Path), relative)}
	}
	if relative = filepath.FromSlash(relative); filepath.IsAbs(relative) {
		return File{Path: relative}
	}
	return File{Path: filepath.Join(filepath.Dir(f.Path), relative)}
}

func (f File) stat() (fs.FileInfo, error) {
	if f.FS != nil {
		return fs.Stat(f.FS, f.Path)
	}
	return os.Stat(f.Path)
}

// Text returns the file's content in UTF-8 with Unix line ends.
func (f File) Text() (string, error) { return f.TextUpTo(MaxFileBytes) }

// TextUpTo is Text with another limit on the size.
func (f File) TextUpTo(limit int64) (string, error) {
	data, err := f.bytesUpTo(limit)
	if err != nil {
		return "", err
	}
	text, err := Decode(data)
	if err != nil {
		return "", f.Place().Errorf("%v", err)
	}
	return text, nil
}

func (f File) bytesUpTo(limit int64) ([]byte, error) {
	info, err := f.stat()
	var data []byte
	switch {
	case err != nil:
	case !info.Mode().IsRegular():
		err = errors.New("is not an ordinary file")
	case info.Size() > limit:
		return nil, f.Place().Errorf("has %d MiB, and the limit on file size is %d MiB", (info.Size()-1)>>20+1, limit>>20)
	case f.FS != nil:
		data, err = fs.ReadFile(f.FS, f.Path)
	default:
		data, err = os.ReadFile(f.Path)
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	if err != nil {
		return nil, f.Place().Errorf("%v", err)
	}
	return data, nil
}

// fromLegacy reads the runs of high bytes that are not UTF-8 as Windows-1252. Western words have
// few such bytes in a row, so a longer run is from a code page that cannot be told, and becomes
// U+FFFD.
func fromLegacy(data []byte) (text []byte) {
	for len(data) > 0 {
		n := 1
		for n < len(data) && data[n] >= utf8.RuneSelf == (data[0] >= utf8.RuneSelf) {
			n++
		}
		switch run := data[:n]; {
		case utf8.Valid(run):
			text = append(text, run...)
		case n > 3:
			text = utf8.AppendRune(text, utf8.RuneError)
		default:
			for _, b := range run {
				text = utf8.AppendRune(text, charmap.Windows1252.DecodeByte(b))
			}
		}
		data = data[n:]
	}
	return text
}

// Decode turns UTF-8, UTF-16, UTF-32 or Windows-1252 into UTF-8 with Unix line ends.
func Decode(data []byte) (string, error) {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	var from encoding.Encoding
	switch {
	case starts(zipSignature) || starts(compoundSignature):
		return "", errors.New("is a workbook, not text")
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		from = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe") || starts("\xfe\xff") || len(data) > 1 && data[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\x00"):
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(data):
		data = fromLegacy(data)
	}
	if from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("is not a text file")
	}
	text := strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x1a")
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text, nil
}

// Extension returns that of the file's name, with its dot and in lower case.
func (f File) Extension() string { return strings.ToLower(filepath.Ext(f.Path)) }
