if exists('b:current_syntax')
  finish
endif

runtime! syntax/dcg.vim
syntax clear dcgHead dcgHint dcgExample dcgSentence
syntax match dcgSentence '\S\@1<= *\t.*'

let b:current_syntax = 'lrgen-examples'
