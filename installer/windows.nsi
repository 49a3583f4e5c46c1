; Installs for the current user alone, so it needs no administrator. build_windows.py gives the definitions.
Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma

!define NAME "FRPS Desktop"
!define CLASSES "Software\Classes"
!define STUDY "FRPSDesktop.Study"
!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\FRPSDesktop"
!define PYTHON "$INSTDIR\${RUNTIME}\pythonw.exe"
!define START "-s -m frps_desktop.ui.start"
!define ICON "$INSTDIR\${RUNTIME}\frps.ico"

Name "${NAME} ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\${NAME}"
InstallDirRegKey HKCU "${UNINSTALL}" "InstallLocation"

!include MUI2.nsh
!define MUI_ICON "${STAGE}/${RUNTIME}/frps.ico"
!define MUI_UNICON "${STAGE}/${RUNTIME}/frps.ico"
!define MUI_FINISHPAGE_RUN "${PYTHON}"
!define MUI_FINISHPAGE_RUN_PARAMETERS "${START}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE French
!insertmacro MUI_LANGUAGE English

LangString Running ${LANG_FRENCH} "Fermez ${NAME}, puis recommencez."
LangString Running ${LANG_ENGLISH} "Close ${NAME}, then try again."

; Only our own folder goes: a study saved beside it stays.
!macro RemoveRuntime
    ClearErrors
    Delete "${PYTHON}"
    ${If} ${Errors}
        MessageBox MB_OK|MB_ICONSTOP "$(Running)" /SD IDOK
        Abort
    ${EndIf}
    RMDir /r "$INSTDIR\${RUNTIME}"
!macroend

!macro RefreshAssociations
    System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
!macroend

Section
    !insertmacro RemoveRuntime
    SetOutPath "$INSTDIR"
    File /r "${STAGE}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\${NAME}.lnk" "${PYTHON}" "${START}" "${ICON}"
    CreateShortcut "$DESKTOP\${NAME}.lnk" "${PYTHON}" "${START}" "${ICON}"
    WriteRegStr HKCU "${CLASSES}\.frps" "" "${STUDY}"
    WriteRegStr HKCU "${CLASSES}\${STUDY}" "" "Étude ${NAME}"
    WriteRegStr HKCU "${CLASSES}\${STUDY}\DefaultIcon" "" "${ICON}"
    WriteRegStr HKCU "${CLASSES}\${STUDY}\shell\open\command" "" '"${PYTHON}" ${START} "%1"'
    WriteRegStr HKCU "${UNINSTALL}" "DisplayName" "${NAME}"
    WriteRegStr HKCU "${UNINSTALL}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL}" "DisplayIcon" "${ICON}"
    WriteRegStr HKCU "${UNINSTALL}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegDWORD HKCU "${UNINSTALL}" "NoModify" 1
    WriteRegDWORD HKCU "${UNINSTALL}" "NoRepair" 1
    !insertmacro RefreshAssociations
SectionEnd

Section Uninstall
    !insertmacro RemoveRuntime
    Delete "$INSTDIR\frps.cmd"
    Delete "$INSTDIR\${NAME}.cmd"
    Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\${NAME}.lnk"
    Delete "$DESKTOP\${NAME}.lnk"
    DeleteRegKey HKCU "${CLASSES}\.frps"
    DeleteRegKey HKCU "${CLASSES}\${STUDY}"
    DeleteRegKey HKCU "${UNINSTALL}"
    !insertmacro RefreshAssociations
SectionEnd
