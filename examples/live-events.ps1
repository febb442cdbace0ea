# Prints what a program does while it runs, from contap's events.
#
#   .\examples\live-events.ps1 stress.exe --its-own-flag

# PowerShell decodes a command's stdout by this, and the events are UTF-8.
$encoding = [Console]::OutputEncoding
[Console]::OutputEncoding = [Text.UTF8Encoding]::new($false)
try {
    # With --console --quiet, nothing but the events reaches the pipe, and the program holds no text back.
    contap run --console --quiet --format events --log=- @args | ForEach-Object {
        $item = $_ | ConvertFrom-Json
        switch ($item.type) {
            'text' { "$($item.pid) wrote $(ConvertTo-Json $item.text)" }
            'exit' { "$($item.pid) exited with $($item.exitCode)" }
        }
    }
} finally {
    [Console]::OutputEncoding = $encoding
}
exit $LASTEXITCODE
