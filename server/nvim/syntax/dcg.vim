if exists('b:current_syntax')
  finish
endif

syntax case match
syntax sync minlines=200

" Where two items start at the same place, the later one wins.
syntax match dcgOperator '[-+*/\\^<>=~:?@#&$!;|]'
syntax match dcgArrow '-->\|:-'
syntax match dcgAtom '\<[[:lower:]]\k*'
syntax match dcgHead '^[[:lower:]]\k*'
syntax match dcgVariable '\<[[:upper:]_]\k*'
syntax match dcgNumber '\<\d\+\%(\.\d\+\)\=\%([eE][-+]\=\d\+\)\='
syntax match dcgNumber '\<0[xob]\x\+'
syntax match dcgNumber "\<\d\+'\w\+"
syntax match dcgNumber "\<0'\%(''\|\\.\|.\)"
syntax region dcgString start=+'+ skip=+\\.\|''+ end=+'+ oneline
syntax region dcgString start=+"+ skip=+\\.\|""+ end=+"+ oneline
syntax region dcgString start=+`+ skip=+\\.\|``+ end=+`+ oneline
syntax cluster dcgTerm contains=dcgOperator,dcgAtom,dcgVariable,dcgNumber,dcgString

syntax match dcgComment '%.*' contains=@Spell
syntax region dcgComment start='/\*' end='\*/' contains=@Spell
syntax match dcgHint '/\*\s*head\s*\*/'
syntax match dcgHint '%\+\s*lrgen\s*:.*'
syntax region dcgExample matchgroup=dcgHint start='%?[-?]\@!' end='$' keepend contains=@dcgTerm
syntax region dcgSentence matchgroup=dcgHint start='%=1\=\S\@!' end='$'

highlight default link dcgOperator Operator
highlight default link dcgArrow Statement
highlight default link dcgHead Function
highlight default link dcgVariable Identifier
highlight default link dcgNumber Number
highlight default link dcgString String
highlight default link dcgSentence String
highlight default link dcgComment Comment
highlight default link dcgHint Special

let b:current_syntax = 'dcg'
