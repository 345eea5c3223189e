#!/bin/sh
# Restores PowerShell as a local .NET tool and hands over to build.ps1.
set -eu
cd "$(dirname "$0")"
command -v dotnet >/dev/null || { echo "build.sh needs the .NET 10 SDK: dotnet is not on the PATH." >&2; exit 1; }
log=$(dotnet tool restore 2>&1) || { echo "$log" >&2; exit 1; }
export POWERSHELL_TELEMETRY_OPTOUT=1 POWERSHELL_UPDATECHECK=Off
exec dotnet pwsh -NoProfile -File build.ps1 "$@"
