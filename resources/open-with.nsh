!macro customInstall
  WriteRegStr SHCTX "Software\Classes\Tagwell.json" "" "Data file"
  WriteRegStr SHCTX "Software\Classes\Tagwell.json\shell\open" "" "Open with Tagwell"
  WriteRegStr SHCTX "Software\Classes\Tagwell.json\shell\open\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" "%1"'
  WriteRegStr SHCTX "Software\Classes\.json\OpenWithProgids" "Tagwell.json" ""
  WriteRegStr SHCTX "Software\Classes\.jsonl\OpenWithProgids" "Tagwell.json" ""
  WriteRegStr SHCTX "Software\Classes\.ndjson\OpenWithProgids" "Tagwell.json" ""
  WriteRegStr SHCTX "Software\Classes\.csv\OpenWithProgids" "Tagwell.json" ""
  WriteRegStr SHCTX "Software\Classes\.tsv\OpenWithProgids" "Tagwell.json" ""
  WriteRegStr SHCTX "Software\Classes\.xlsx\OpenWithProgids" "Tagwell.json" ""
  WriteRegStr SHCTX "Software\Classes\.zip\OpenWithProgids" "Tagwell.json" ""
!macroend

!macro customUnInstall
  DeleteRegKey SHCTX "Software\Classes\Tagwell.json"
  DeleteRegValue SHCTX "Software\Classes\.json\OpenWithProgids" "Tagwell.json"
  DeleteRegValue SHCTX "Software\Classes\.jsonl\OpenWithProgids" "Tagwell.json"
  DeleteRegValue SHCTX "Software\Classes\.ndjson\OpenWithProgids" "Tagwell.json"
  DeleteRegValue SHCTX "Software\Classes\.csv\OpenWithProgids" "Tagwell.json"
  DeleteRegValue SHCTX "Software\Classes\.tsv\OpenWithProgids" "Tagwell.json"
  DeleteRegValue SHCTX "Software\Classes\.xlsx\OpenWithProgids" "Tagwell.json"
  DeleteRegValue SHCTX "Software\Classes\.zip\OpenWithProgids" "Tagwell.json"
!macroend
