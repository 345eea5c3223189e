# Publishes the native libraries, and lays them out for C. Part of build.ps1.

$Version = (Get-Content VERSION -Raw).Trim()
$HostRuntime = ($IsWindows ? 'win-' : $IsMacOS ? 'osx-' : 'linux-') +
    "$([Runtime.InteropServices.RuntimeInformation]::OSArchitecture)".ToLowerInvariant()

# The libraries of another processor stay out of the source package, which must run here.
function Get-NativeFolder([string] $Runtime) {
    $Runtime -eq $HostRuntime ? 'python/cche2d/native' : "artifacts/native/$Runtime"
}

function Build-Native([string] $Runtime = $HostRuntime) {
    $folder = Get-NativeFolder $Runtime
    $inputs = 'src', 'bindings/include', 'Directory.Build.props', 'VERSION', 'tools/native.ps1'
    Invoke-WhenChanged "$folder/.stamp" $inputs {
        Remove-Item $folder -Recurse -Force -ErrorAction Ignore
        $levels = $Runtime -like '*-x64' ? ('baseline', 'x86-64-v3', 'x86-64-v4') : 'baseline'
        foreach ($level in $levels) { Publish-Library $Runtime $level "$folder/$level" }
        Copy-Item bindings/include "$folder/include" -Recurse
        Copy-Item "artifacts/publish/$Runtime/baseline/licenses" "$folder/licenses" -Recurse
    }
}

function Publish-Library([string] $Runtime, [string] $Level, [string] $Destination) {
    Write-Host "Publishing the $Level library for $Runtime"
    $files = switch -Wildcard ($Runtime) {
        'win-*' { 'cche2d.dll', 'cche2d.lib' }
        'osx-*' { 'libcche2d.dylib' }
        default { 'libcche2d.so' }
    }
    # It is linked under its final name, because on Windows the import library records that name.
    $linked = Join-Path $PWD 'artifacts' 'linked' $Runtime $Level
    $properties = "CpuLevel=$Level", "NativeBinary=$(Join-Path $linked @($files)[0])"
    if ($Runtime -eq 'linux-arm64' -and $Runtime -ne $HostRuntime) {
        $properties += 'CppCompilerAndLinker=aarch64-linux-gnu-gcc', 'ObjCopyName=aarch64-linux-gnu-objcopy'
    }
    dotnet publish src/Cche2d.Native --configuration Release --runtime $Runtime --verbosity quiet `
        --output "artifacts/publish/$Runtime/$Level" $properties.ForEach({ "--property:$_" })
    $null = New-Item $Destination -ItemType Directory
    foreach ($file in $files) { Copy-Item "$linked/$file" $Destination }
}

function New-Distribution([string] $Parent, [string] $Runtime = $HostRuntime) {
    Build-Native $Runtime
    $native = Get-NativeFolder $Runtime
    $name = "cche2d-$Version"
    $root = $Runtime -eq $HostRuntime ? "$Parent/$name" : "$Parent/$Runtime/$name"
    Remove-Item $root -Recurse -Force -ErrorAction Ignore

    $parts = @{
        '.' = 'LICENSE', 'NOTICE.md', "$native/licenses"
        'include' = 'bindings/include/*'
        'examples' = 'bindings/examples/*'
        'lib' = "$native/baseline/*"
        'lib/cmake/cche2d' = 'bindings/cmake/*'
        'lib/pkgconfig' = 'bindings/pkgconfig/*'
    }
    # glibc's loader takes the fastest build that the processor runs. Elsewhere the user chooses.
    $faster = $Runtime -like 'linux-*' ? 'lib/glibc-hwcaps' : 'lib'
    foreach ($level in Get-ChildItem $native -Filter 'x86-64-*') { $parts["$faster/$($level.Name)"] = "$level/*" }
    foreach ($part in $parts.GetEnumerator()) {
        Copy-Item $part.Value (New-Item "$root/$($part.Key)" -ItemType Directory -Force) -Recurse
    }
    foreach ($file in Get-ChildItem "$root/lib" -Recurse -Include *.cmake, *.pc) {
        (Get-Content $file) -replace '@VERSION@', $Version | Set-Content $file
    }

    # The runtime in its name keeps the archive apart from other platforms', and from Python's sdist.
    $archive = "$Parent/$name-$Runtime.tar.gz"
    tar -czf $archive -C (Split-Path $root) $name
    Write-Host "Wrote $root and $archive"
}
