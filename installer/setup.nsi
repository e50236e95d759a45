; The setup program for Windows. build.py gives VERSION, FOLDER and OUT.
; It installs for one user, and so needs no administrator.

Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
Name "Cesura"
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\Cesura"

!include MUI2.nsh
!define MUI_ICON "../resources/cesura_resources/icons/cesura.ico"
!define MUI_FINISHPAGE_RUN "$INSTDIR\cesura-editor.exe"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\Cesura"

; Windows refuses to delete a program that is running, and its libraries must then stay too.
!macro RemovePrograms
  retry:
  ClearErrors
  Delete "$INSTDIR\cesura-editor.exe"
  Delete "$INSTDIR\cesura.exe"
  IfErrors 0 removed
  MessageBox MB_RETRYCANCEL "Cesura is running. Save your work and close it." /SD IDCANCEL IDRETRY retry
  Abort
  removed:
  RMDir /r "$INSTDIR\_internal"
!macroend

Section
  !insertmacro RemovePrograms
  SetOutPath "$INSTDIR"
  File /r "${FOLDER}\*"
  nsExec::ExecToLog '"$INSTDIR\cesura.exe" launcher'
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKCU "${LISTING}" DisplayName "Cesura"
  WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTING}" DisplayIcon "$INSTDIR\cesura-editor.exe"
  WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
SectionEnd

; Settings, plugins and recovery copies are in another folder, and stay.
Section Uninstall
  nsExec::ExecToLog '"$INSTDIR\cesura.exe" launcher --remove'
  !insertmacro RemovePrograms
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  DeleteRegKey HKCU "${LISTING}"
SectionEnd
