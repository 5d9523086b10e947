//! Words for a shell, which must stay text whatever they hold.

use std::ffi::OsStr;

fn is_plain(word: &[u8]) -> bool {
    let is_harmless = |byte: &u8| byte.is_ascii_alphanumeric() || b"/._-+=:,@%".contains(byte);
    // zsh expands a word that starts with `=`.
    word.first().is_some_and(|&first| first != b'=') && word.iter().all(is_harmless)
}

/// For a script that any POSIX shell may run.
pub fn script_words(words: &[impl AsRef<OsStr>]) -> Vec<u8> {
    let quoted: Vec<Vec<u8>> = words.iter().map(|word| quote(word.as_ref())).collect();
    quoted.join(&b' ')
}

fn quote(word: &OsStr) -> Vec<u8> {
    let word = word.as_encoded_bytes();
    if is_plain(word) {
        return word.to_vec();
    }
    let mut quoted = vec![b'\''];
    for &byte in word {
        match byte {
            b'\'' => quoted.extend(br"'\''"),
            // No line starts with the user's text, so none is a directive or ends a here-document.
            b'\n' => quoted.extend(b"\n''"),
            _ => quoted.push(byte),
        }
    }
    quoted.push(b'\'');
    quoted
}

/// One line for the user to paste. Only a word that cannot be printed needs bash's `$'…'`.
pub fn command_line(words: &[impl AsRef<OsStr>]) -> String {
    let mut quoted = Vec::new();
    for word in words {
        let word = word.as_ref();
        let text = word.to_str();
        if text.is_some_and(|text| !text.contains(char::is_control)) {
            quoted.push(String::from_utf8_lossy(&quote(word)).into_owned());
        } else {
            quoted.push(format!("$'{}'", word.as_encoded_bytes().escape_ascii()));
        }
    }
    quoted.join(" ")
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::os::unix::ffi::OsStrExt;
    use std::process::Command;

    const WORDS: [&[u8]; 8] = [
        b"1..12",
        b"",
        b"it's \"so\"",
        b"$(echo no) `echo no` $HOME \\n",
        b"(x*y)*y = x; ~ #",
        b"two\n#PBS -q lines\n",
        b"caf\xe9\x01f",
        "čtyři".as_bytes(),
    ];

    fn read_back(shell: &str, words: &[u8]) -> Vec<u8> {
        let script = [br"printf '%s\0' ", words].concat();
        let mut command = Command::new(shell);
        command.arg("-c").arg(OsStr::from_bytes(&script));
        command.output().unwrap().stdout
    }

    #[test]
    fn a_shell_reads_every_word_back() {
        let words = WORDS.map(OsStr::from_bytes);
        let mut expected = WORDS.join(&0);
        expected.push(0);

        let in_script = script_words(&words);
        assert_eq!(read_back("sh", &in_script), expected);
        assert!(!String::from_utf8_lossy(&in_script).contains("\n#"));

        let line = command_line(&words);
        assert_eq!(read_back("bash", line.as_bytes()), expected);
        assert!(!line.contains('\n'));
    }
}
