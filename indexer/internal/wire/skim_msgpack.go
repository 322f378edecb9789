package wire

import "encoding/binary"

// Passing over a block's transactions and receipts is most of the work of skimming it. This
// does so in one loop, in about a third of the time that msgp.Skip takes.

// skipCommon returns what follows a value. It returns false at a type that records do not
// commonly have, and for data that is cut short.
func skipCommon(data []byte) ([]byte, bool) {
	at := 0
	for left := 1; left > 0; left-- {
		if at+3 > len(data) {
			return nil, false
		}
		switch lead := data[at]; {
		case lead&0xe0 == 0xa0: // a short string
			at += 1 + int(lead&0x1f)
		case lead == 0xc4 || lead == 0xd9: // bytes or a string, with a length of one byte
			at += 2 + int(data[at+1])
		case lead&0xf0 == 0x80: // a short map
			at, left = at+1, left+2*int(lead&0x0f)
		case lead&0xf0 == 0x90: // a short list
			at, left = at+1, left+int(lead&0x0f)
		case lead < 0x80 || lead == 0xc0 || lead == 0xc2 || lead == 0xc3: // a small number, nil, false or true
			at++
		case lead >= 0xcc && lead <= 0xcf: // a number of 1, 2, 4 or 8 bytes
			at += 1 + 1<<(lead-0xcc)
		case lead == 0xc5: // bytes, with a length of two
			at += 3 + int(binary.BigEndian.Uint16(data[at+1:]))
		case lead == 0xdc: // a list, likewise
			at, left = at+3, left+int(binary.BigEndian.Uint16(data[at+1:]))
		default:
			return nil, false
		}
	}
	if at > len(data) {
		return nil, false
	}
	return data[at:], true
}

// skip is reader.skip, by the quick way where that can be taken.
func (s *skimmer) skip() error {
	if r, ok := s.r.format.(*msgpackReader); ok {
		if rest, ok := skipCommon(r.rest); ok {
			r.rest = rest
			return nil
		}
	}
	return s.r.skip()
}
