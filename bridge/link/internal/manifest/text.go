package manifest

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf16"
)

var plainText = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "", "\u200b", "", "\u00a0", " ", "\x1a", "")

// readText reads a file as editors and spreadsheets save it: in UTF-8 or UTF-16,
// with or without a byte order mark, and with any line ending.
func readText(path string, limit int64) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, limit+1))
	switch {
	case err != nil:
		return "", err
	case int64(len(data)) > limit:
		return "", fmt.Errorf("%s is over %d MiB", path, limit>>20)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return "", fmt.Errorf("%s is a workbook or an archive: save it as plain text (CSV, for holders)", path)
	}
	text := string(data)
	if len(data) >= 2 && (data[0] == 0xff && data[1] == 0xfe || data[1] == 0) {
		text = fromUTF16(data, binary.LittleEndian)
	} else if len(data) >= 2 && (data[0] == 0xfe && data[1] == 0xff || data[0] == 0) {
		text = fromUTF16(data, binary.BigEndian)
	}
	return plainText.Replace(text), nil
}

func fromUTF16(data []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units))
}
