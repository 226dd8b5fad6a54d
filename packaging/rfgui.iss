; The Windows installer. windows.py defines Version, Bundle and Icon.

[Setup]
; Windows knows an upgrade by this identifier, so it never changes.
AppId={{6B1F0C52-8D0B-4E57-9A43-5C7E2F9D31A8}
AppName=rfgui
AppVersion={#Version}
AppPublisher=The rfgui project
DefaultDirName={autopf}\rfgui
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
LicenseFile={#Bundle}\licences\rfgui\LICENSE
SetupIconFile={#Icon}
UninstallDisplayIcon={app}\rfguiw.exe
ChangesAssociations=yes
Compression=lzma2
SolidCompression=yes
WizardStyle=modern

[Tasks]
Name: "desktopicon"; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; A library left by an earlier version could be loaded in place of the new one.
Type: filesandordirs; Name: "{app}\_internal"
Type: filesandordirs; Name: "{app}\licences"

[Files]
Source: "{#Bundle}\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs createallsubdirs

[Icons]
Name: "{autoprograms}\rfgui"; Filename: "{app}\rfguiw.exe"; WorkingDir: "%USERPROFILE%"
Name: "{autoprograms}\rfgui command prompt"; Filename: "{cmd}"; Parameters: "/K set ""PATH={app};%PATH%"""; WorkingDir: "%USERPROFILE%"
Name: "{autodesktop}\rfgui"; Filename: "{app}\rfguiw.exe"; WorkingDir: "%USERPROFILE%"; Tasks: desktopicon

[Registry]
; Many programs write .h5 files, so rfgui joins "Open with" and does not take them over.
Root: HKA; Subkey: "Software\Classes\.h5\OpenWithProgids"; ValueType: string; ValueName: "rfgui.session"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\rfgui.session"; ValueType: string; ValueName: ""; ValueData: "rfgui session"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\rfgui.session\shell\open\command"; ValueType: string; ValueName: ""; ValueData: """{app}\rfguiw.exe"" ""%1"""

[Run]
Filename: "{app}\rfguiw.exe"; Description: "{cm:LaunchProgram,rfgui}"; Flags: nowait postinstall skipifsilent
