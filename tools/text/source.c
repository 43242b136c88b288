#include "tools/text/source.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    CHUNK = 1 << 14,
    SNIFF = 64,         // bytes that are enough to tell the encoding
    MOST_EXPANSION = 4, // from any encoding to UTF-8
    END_OF_TEXT = 0x1a, // with which DOS closed a file
};

struct text_source {
    text_file *file;
    int descriptor;
    bool owned;
    bool drained;
    bool converting;
    bool has_legacy;
    bool after_return;    // a line feed that follows belongs to the last line end
    const char *encoding; // while converting
    iconv_t converter;
    iconv_t legacy;
    uint64_t number;
    size_t raw_size;
    size_t at, size; // in `text`
    char raw[CHUNK];
    char text[MOST_EXPANSION * CHUNK];
    char line[TEXT_MAX_LINE + 1];
    char recoded[MOST_EXPANSION * TEXT_MAX_LINE + 1];
};

static bool open_converter(const char *encoding, iconv_t *converter) {
    *converter = iconv_open("UTF-8", encoding);
    return (intptr_t)*converter != -1;
}

static youden_status read_more(text_source *source, youden_error *error) {
    ssize_t got;
    do {
        got = read(source->descriptor, source->raw + source->raw_size, CHUNK - source->raw_size);
    } while (got < 0 && errno == EINTR);
    if (got < 0) {
        return MALFORMED(error, source->file, 0, "cannot read: %s", strerror(errno));
    }
    source->raw_size += (size_t)got;
    source->drained = got == 0;
    return YOUDEN_OK;
}

static bool starts_with(const text_source *source, const char *bytes, size_t size) {
    return source->raw_size >= size && memcmp(source->raw, bytes, size) == 0;
}

// By the byte-order mark, or else by where the zero bytes of digits and separators fall.
static const char *wide_encoding(const text_source *source) {
    size_t zeros[2] = {0, 0};
    const size_t size = source->raw_size < SNIFF ? source->raw_size : SNIFF;
    for (size_t i = 0; i < size; i++) {
        zeros[i % 2] += source->raw[i] == '\0';
    }
    if (starts_with(source, "\xff\xfe\0\0", 4)) {
        return "UTF-32LE";
    }
    if (starts_with(source, "\0\0\xfe\xff", 4)) {
        return "UTF-32BE";
    }
    if (starts_with(source, "\xff\xfe", 2) || (zeros[1] > size / 8 && zeros[0] == 0)) {
        return "UTF-16LE";
    }
    if (starts_with(source, "\xfe\xff", 2) || (zeros[0] > size / 8 && zeros[1] == 0)) {
        return "UTF-16BE";
    }
    return NULL;
}

static youden_status choose_encoding(text_source *source, youden_error *error) {
    while (source->raw_size < SNIFF && !source->drained) {
        PASS(read_more(source, error));
    }
    if (starts_with(source, "PK\3\4", 4) || starts_with(source, "\xd0\xcf\x11\xe0", 4)) {
        return MALFORMED(error, source->file, 0,
                         "this is a workbook or an archive; save the sheet as CSV");
    }
    const char *asked = source->file->options.encoding;
    source->encoding = asked != NULL ? asked : wide_encoding(source);
    if (source->encoding != NULL) {
        source->converting = open_converter(source->encoding, &source->converter);
        if (!source->converting) {
            return MALFORMED(error, source->file, 0,
                             "the encoding '%.40s' is unknown; `iconv -l` lists the names",
                             source->encoding);
        }
    }
    return YOUDEN_OK;
}

youden_status source_open(const char *path, text_file *file, text_source **out,
                          youden_error *error) {
    const bool standard = strcmp(path, "-") == 0;
    file->name = standard ? "standard input" : path;
    text_source *source = calloc(1, sizeof *source);
    if (source == NULL) {
        return NO_MEMORY(error);
    }
    source->file = file;
    source->descriptor = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    source->owned = !standard && source->descriptor >= 0;
    youden_status status = YOUDEN_INVALID;
    if (source->descriptor < 0) {
        complaint_write(error, status, file->name, 0, "cannot open: %s", strerror(errno));
    } else {
        status = choose_encoding(source, error);
    }
    if (status != YOUDEN_OK) {
        source_close(source);
        return status;
    }
    *out = source;
    return YOUDEN_OK;
}

void source_close(text_source *source) {
    if (source == NULL) {
        return;
    }
    if (source->converting) {
        (void)iconv_close(source->converter);
    }
    if (source->has_legacy) {
        (void)iconv_close(source->legacy);
    }
    if (source->owned) {
        (void)close(source->descriptor); // only read from
    }
    free(source);
}

static youden_status convert(text_source *source, youden_error *error) {
    char *from = source->raw;
    char *to = source->text;
    size_t room = sizeof source->text;
    const bool stuck = iconv(source->converter, &from, &source->raw_size, &to, &room) == (size_t)-1;
    if (stuck && from == source->raw && (errno == EILSEQ || source->drained)) {
        return MALFORMED(error, source->file, source->number + 1,
                         "this is not valid %.40s; name the encoding with --encoding",
                         source->encoding);
    }
    memmove(source->raw, from, source->raw_size);
    source->size = (size_t)(to - source->text);
    return YOUDEN_OK;
}

// Leaves `text` empty only at the end of the file.
static youden_status refill(text_source *source, youden_error *error) {
    source->at = source->size = 0;
    while (source->size == 0 && (source->raw_size > 0 || !source->drained)) {
        if (!source->drained && source->raw_size < CHUNK) {
            PASS(read_more(source, error));
        }
        if (source->converting) {
            PASS(convert(source, error));
        } else {
            memcpy(source->text, source->raw, source->raw_size);
            source->size = source->raw_size;
            source->raw_size = 0;
        }
    }
    return YOUDEN_OK;
}

// The code point at `text`, or 0 if the bytes are not the shortest form of one.
static uint32_t decode(const char *text) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const size_t length = utf8_length(*text);
    const unsigned char first = (unsigned char)*text;
    if (length == 1 || first > 0xf4) {
        return first < 0x80 ? first : 0;
    }
    uint32_t point = first & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80) {
            return 0;
        }
        point = point << 6 | (text[i] & 0x3f);
    }
    return point < least[length] || point > 0x10ffff || point >> 11 == 0x1b ? 0 : point;
}

static bool is_utf8(const char *text) {
    while (decode(text) != 0) {
        text += utf8_length(*text);
    }
    return *text == '\0';
}

static youden_status recode_legacy(text_source *source, size_t size, youden_error *error) {
    source->has_legacy = source->has_legacy || open_converter("WINDOWS-1252", &source->legacy);
    char *from = source->line;
    char *to = source->recoded;
    size_t room = sizeof source->recoded - 1;
    if (!source->has_legacy || iconv(source->legacy, &from, &size, &to, &room) == (size_t)-1) {
        return MALFORMED(error, source->file, source->number,
                         "this is neither UTF-8 nor Windows-1252; name it with --encoding");
    }
    *to = '\0';
    remark_on(source->file, REMARK_ENCODING, source->number,
              "not UTF-8, so read as Windows-1252 (--encoding names another)");
    return YOUDEN_OK;
}

static void tidy(char *text) {
    char *to = text;
    while (*text != '\0') {
        const uint32_t point = decode(text);
        const size_t length = utf8_length(*text);
        if (point == 0xa0 || (point >= 0x2000 && point <= 0x200a) || point == 0x202f ||
            point == 0x3000 || (point >= 0x80 && point < 0xa0)) {
            *to++ = ' ';
        } else if (point == 0x201c || point == 0x201d) {
            *to++ = '"';
        } else if (point != 0xfeff && point != 0x200b && point != 0x200e && point != 0x200f &&
                   point != 0x2060 && point != 0xad) {
            memmove(to, text, length);
            to += length;
        }
        text += length;
    }
    *to = '\0';
}

// Copies up to the line's end, which is LF, CR, or a run of CR and then LF.
static youden_status gather(text_source *source, size_t *size, bool *ascii, youden_error *error) {
    for (;;) {
        if (source->at == source->size) {
            PASS(refill(source, error));
            if (source->size == 0) {
                return *size == 0 ? YOUDEN_END : YOUDEN_OK;
            }
        }
        const unsigned char byte = (unsigned char)source->text[source->at++];
        const bool after_return = source->after_return;
        source->after_return = byte == '\r';
        if (byte == '\n' || byte == '\r') {
            const bool doubled =
                byte == '\r' && source->at < source->size && source->text[source->at] == '\n';
            if (!after_return || (byte == '\r' && !doubled)) {
                return YOUDEN_OK;
            }
        } else if (byte < ' ' && byte != '\t' && byte != '\f' && byte != '\v' &&
                   byte != END_OF_TEXT) {
            return MALFORMED(error, source->file, source->number + 1,
                             "byte 0x%02x is not text; give a text file, or name its --encoding",
                             byte);
        } else if (*size == TEXT_MAX_LINE) {
            return MALFORMED(error, source->file, source->number + 1,
                             "the line is longer than the limit of %d bytes", TEXT_MAX_LINE);
        } else {
            source->line[(*size)++] = (char)(byte < ' ' && byte != '\t' ? ' ' : byte);
            *ascii = *ascii && byte < 0x80;
        }
    }
}

youden_status source_line(text_source *source, const char **line, youden_error *error) {
    size_t size = 0;
    bool ascii = true;
    PASS(gather(source, &size, &ascii, error));
    source->number++;
    source->line[size] = '\0';
    char *text = source->line;
    if (!ascii) {
        if (!is_utf8(text)) {
            PASS(recode_legacy(source, size, error));
            text = source->recoded;
        }
        tidy(text);
    }
    *line = text;
    return YOUDEN_OK;
}

uint64_t source_line_number(const text_source *source) {
    return source->number;
}
