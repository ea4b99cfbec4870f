if exists('b:current_syntax')
  finish
endif

syntax case match

" Where two items start at the same place, the later one wins.
syntax match fcfgCategory '\k\%(\k\|->\@!\)*'
syntax match fcfgArrow '->\||'
syntax match fcfgDirective '^\s*%\s*\w\+'
syntax match fcfgVariable '[?@]\k\+'
syntax region fcfgString start=+'+ end=+'+ oneline
syntax region fcfgString start=+"+ end=+"+ oneline

syntax match fcfgValue '\k\+' contained
syntax match fcfgFeature '[+-]\k\+\|\k\%(\k\|->\@!\)*\ze\s*\%(=\|->\)' contained
syntax match fcfgBinder '\\\|\<\%(all\|exists\|iota\)\>' contained
syntax region fcfgMeaning start='<' end='-\@1<!>\|$' contained contains=fcfgBinder,fcfgVariable
syntax region fcfgFeatures start='\[' end='\]\|$'
      \ contains=fcfgFeatures,fcfgMeaning,fcfgFeature,fcfgValue,fcfgVariable,fcfgString

syntax match fcfgComment '#.*' contains=@Spell
syntax match fcfgHint '#\+\s*lrgen\s*:.*'
syntax region fcfgExample matchgroup=fcfgHint start='#??\@!' end='$' contains=fcfgBinder
syntax region fcfgSentence matchgroup=fcfgHint start='#=1\=\S\@!' end='$'

highlight default link fcfgCategory Function
highlight default link fcfgArrow Statement
highlight default link fcfgDirective PreProc
highlight default link fcfgVariable Identifier
highlight default link fcfgString String
highlight default link fcfgValue Constant
highlight default link fcfgFeature Type
highlight default link fcfgBinder Keyword
highlight default link fcfgComment Comment
highlight default link fcfgHint Special
highlight default link fcfgSentence String

let b:current_syntax = 'fcfg'
