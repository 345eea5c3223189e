#Requires -Version 7.4
<#
.SYNOPSIS
Builds, installs and tests cche2d. On Linux and macOS, run it through ./build.sh.

  install   leave the package, with its extras, in .venv
  demo      install, then run a flood down a meandering river and write demo.png
  test      install, then run the linters, the type checks and all tests
  lint      install, then run the linters and type checks alone
  format    install, then rewrite C# and Python in the project's style
  bench     install, then run benchmarks/main.py with any further arguments
  wheel     install, then build a wheel in dist
  dist      publish the libraries, then lay out the C distribution in dist, or in a given folder
  native    publish the native libraries into python/cche2d/native
#>
$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $true
Set-Location $PSScriptRoot

# No build server may outlive the script.
$env:DOTNET_NOLOGO = $env:DOTNET_CLI_TELEMETRY_OPTOUT = $env:MSBUILDDISABLENODEREUSE = '1'
$env:UseSharedCompilation = 'false'

$Native = 'python/cche2d/native'
$Python = Join-Path $PSScriptRoot ($IsWindows ? '.venv/Scripts/python.exe' : '.venv/bin/python')
$PythonCode = 'setup.py', 'python', 'tests/python', 'examples', 'benchmarks'
$CSharpCode = 'src', 'tests/Cche2d.Tests'
$DebianPackages = 'python3-venv', 'python3-setuptools', 'python3-wheel', 'python3-numpy',
    'python3-matplotlib', 'python3-tqdm', 'python3-netcdf4', 'python3-xarray', 'python3-pandas',
    'python3-rasterio', 'python3-scipy', 'python3-cloudpickle', 'python3-joblib', 'python3-distributed',
    'python3-fiona', 'python3-pyproj', 'python3-shapely', 'python3-pooch', 'python3-h5py', 'python3-openpyxl',
    'python3-ipykernel', 'python3-nbclient', 'python3-pytest', 'python3-flake8', 'python3-mypy', 'black'

# What the tests of the C distribution and of foreign locales run.
$TestTools = 'gfortran', 'cmake', 'make', 'pkg-config', 'locales'

# Whether a command succeeds, with its output hidden.
function Test-Command([scriptblock] $Command) {
    try { & $Command *> $null; $true } catch { $false }
}

# Runs an action unless the files under its inputs are the same as when it last succeeded.
function Invoke-WhenChanged([string] $Stamp, [string[]] $Inputs, [scriptblock] $Action) {
    $files = $Inputs | ForEach-Object { (Test-Path $_ -PathType Leaf) ? (Get-Item $_ -Force) : (Get-ChildItem $_ -Recurse -File) } |
        Where-Object FullName -NotMatch '__pycache__' | Sort-Object FullName
    $state = ($files | Get-FileHash | ForEach-Object { "$($_.Hash) $($_.Path)" }) -join "`n"
    if ((Test-Path $Stamp) -and (Get-Content $Stamp -Raw) -ceq $state) { return }
    Remove-Item $Stamp -Force -ErrorAction Ignore
    & $Action
    Set-Content $Stamp $state -NoNewline
}

function Build-Native {
    Invoke-WhenChanged "$Native/.stamp" 'src', 'bindings/include', 'Directory.Build.props', 'VERSION' {
        $architecture = "$([Runtime.InteropServices.RuntimeInformation]::OSArchitecture)".ToLowerInvariant()
        $system, $extension, $library = $IsWindows ? ('win', 'dll', 'cche2d.dll') :
            $IsMacOS ? ('osx', 'dylib', 'libcche2d.dylib') : ('linux', 'so', 'libcche2d.so')
        Remove-Item $Native -Recurse -Force -ErrorAction Ignore
        foreach ($level in $architecture -eq 'x64' ? ('baseline', 'x86-64-v3', 'x86-64-v4') : 'baseline') {
            Write-Host "Publishing the $level library"
            dotnet publish src/Cche2d.Native --configuration Release --runtime "$system-$architecture" `
                "--property:CpuLevel=$level" --output "artifacts/publish/$level" --verbosity quiet
            $null = New-Item "$Native/$level" -ItemType Directory
            Copy-Item "artifacts/publish/$level/Cche2d.Native.$extension" "$Native/$level/$library"
        }
        Copy-Item bindings/include "$Native/include" -Recurse
    }
}

# The loader takes the fastest build that the processor runs from the glibc-hwcaps folders.
function New-Distribution([string] $Parent) {
    Build-Native
    $version = (Get-Content VERSION -Raw).Trim()
    $root = Join-Path $Parent "cche2d-$version"
    Remove-Item $root -Recurse -Force -ErrorAction Ignore
    $parts = @{ lib = "$Native/baseline/*"; include = 'bindings/include/*'; examples = 'bindings/examples/*'; '.' = 'LICENSE'
        'lib/cmake/cche2d' = 'bindings/cmake/*'; 'lib/pkgconfig' = 'bindings/pkgconfig/*' }
    Get-ChildItem $Native -Filter 'x86-64-*' | ForEach-Object { $parts["lib/glibc-hwcaps/$($_.Name)"] = "$_/*" }
    $parts.GetEnumerator() | ForEach-Object { Copy-Item $_.Value (New-Item "$root/$($_.Key)" -ItemType Directory -Force) }
    Get-ChildItem "$root/lib" -Recurse -Include *.cmake, *.pc | ForEach-Object { (Get-Content $_) -replace '@VERSION@', $version | Set-Content $_ }
    tar -czf "$root.tar.gz" -C $Parent "cche2d-$version"
    Write-Host "Wrote $root and $root.tar.gz"
}

function Install-DebianPackages([string[]] $Packages) {
    $missing = $Packages | Where-Object {
        -not (Test-Command { if ((dpkg-query --show '--showformat=${db:Status-Status}' $_) -ne 'installed') { throw } })
    }
    if (-not $missing -or -not (Get-Command apt-get -ErrorAction Ignore)) { return }
    $asRoot = (id -u) -eq '0' ? 'env' : (Test-Command { sudo -n true }) ? 'sudo' : $null
    if (-not $asRoot) { throw "Some packages are missing. Run: sudo apt-get install $missing" }
    Write-Host "Installing $missing"
    $null = Test-Command { & $asRoot apt-get update }
    & $asRoot DEBIAN_FRONTEND=noninteractive apt-get install --yes --quiet=2 --no-install-recommends @missing | Out-Null
}

function New-Environment {
    $hostPython = $env:PYTHON ?? ($IsWindows ? 'python' : 'python3')
    $hasIndex = Test-Command {
        & $hostPython -m venv --clear .venv
        & $Python -m pip download --no-deps --retries 0 --timeout 10 --dest artifacts/pip numpy
    }
    if ($hasIndex) {
        & $Python -m pip install --quiet --upgrade setuptools wheel
        return
    }
    if (-not (Get-Command apt-get -ErrorAction Ignore)) { throw 'No package index answers pip, and this is not Debian.' }
    Write-Host "No package index answers pip, so Debian's python3-* packages are used."
    Install-DebianPackages $DebianPackages
    /usr/bin/python3 -m venv --clear --system-site-packages .venv
}

function Install-Package {
    Build-Native
    Invoke-WhenChanged '.venv/.environment-stamp' 'pyproject.toml', 'build.ps1' { New-Environment }
    Invoke-WhenChanged '.venv/.package-stamp' 'python/cche2d', 'setup.py', 'VERSION' {
        Write-Host 'Installing cche2d in .venv'
        & $Python -m pip install --quiet --no-build-isolation '.[all,dev]'
    }
}

function Invoke-Linters {
    & $Python -m black --check --quiet --diff @PythonCode
    & $Python -m flake8 @PythonCode
    & $Python -m mypy
    dotnet csharpier check @CSharpCode
    dotnet build Cche2d.Native.sln --configuration Release --verbosity quiet
    foreach ($rules in 'style', 'analyzers') { dotnet format $rules Cche2d.Native.sln --verify-no-changes --no-restore }
}

# CSharpier owns the layout of C#, so dotnet format is left the rules of style and of the analyzers.
function Invoke-Formatters {
    & $Python -m black --quiet @PythonCode
    foreach ($rules in 'style', 'analyzers') { dotnet format $rules Cche2d.Native.sln }
    dotnet csharpier format @CSharpCode
}

$target, $rest = $args
try {
    if ($target -in 'install', 'demo', 'test', 'lint', 'format', 'bench', 'wheel') { Install-Package }
    switch ($target) {
        'native' { Build-Native }
        'dist' { New-Distribution ($rest ?? 'dist') }
        'install' { Write-Host "cche2d is ready for $Python" }
        'demo' { & $Python -m cche2d demo $rest }
        'lint' { Invoke-Linters }
        'format' { Invoke-Formatters }
        'bench' { Install-DebianPackages 'gerris', 'libgfs-dev', 'openmpi-bin'; & $Python benchmarks/main.py $rest }
        'wheel' { & $Python -m pip wheel --quiet --no-deps --no-build-isolation --wheel-dir dist .; Get-ChildItem dist -Name }
        'test' {
            Install-DebianPackages $TestTools
            Invoke-Linters
            dotnet test Cche2d.Native.sln --configuration Release --no-build
            & $Python -m pytest -q $rest
        }
        default {
            Write-Host (Get-Help $PSCommandPath).Synopsis
            exit ($target -in $null, 'help', '--help', '-h' ? 0 : 2)
        }
    }
}
catch {
    [Console]::Error.WriteLine("$target failed: $($_.Exception.Message)")
    exit 1
}
