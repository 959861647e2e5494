Attribute VB_Name = "CotailHost"
' Passes each call to one Python, through xlwings' DLL and COM server.
' What starts is fixed in CotailSettings. No workbook, folder or profile has a say.
Option Explicit
Option Private Module

Private Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal fileName As String) As LongPtr
#If Win64 Then
Private Const DLL_NAME As String = "xlwings64-{{xlwings}}.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{{xlwings}}.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#Else
Private Const DLL_NAME As String = "xlwings32-{{xlwings}}.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{{xlwings}}.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#End If

Private Const START_IF_NEEDED As Long = 1
Private dllLoaded As Boolean
' Kept, so that each cell does not wait for the same failure.
Private startFailure As String

Public Function CotailAnswer(ByVal functionName As String, ByRef arguments As Variant) As Variant
    Dim server As Variant
    On Error GoTo Failed
    If Started(server) Then
        CotailAnswer = server.CallUDF(PythonModule(), functionName, PlainValues(arguments))
    Else
        CotailAnswer = Complaint("Python did not start. Run cotail doctor, then restart Excel.", startFailure)
    End If
    Exit Function
Failed:
    CotailAnswer = Complaint("The call to Python failed. Recalculate, or run cotail doctor.", Err.Description)
End Function

Private Function Started(ByRef server As Variant) As Boolean
    If Len(startFailure) > 0 Then Exit Function
    On Error GoTo Failed
    ' By its full path first: by name alone, Windows would also search the current folder.
    If Not dllLoaded Then dllLoaded = (LoadLibraryA(PythonFolder() & DLL_NAME) <> 0)
    If Not dllLoaded Then dllLoaded = (LoadLibraryA(FolderAbovePython() & DLL_NAME) <> 0)
    If Not dllLoaded Then
        startFailure = "Cannot load " & PythonFolder() & DLL_NAME
    ElseIf XLPyDLLActivateAuto(server, ServerCommand(), START_IF_NEEDED) <> 0 Then
        startFailure = "xlwings says: " & server
    Else
        Started = True
    End If
    Exit Function
Failed:
    startFailure = "Error " & Err.Number & ": " & Err.Description
End Function

' A call from a macro has no cell, and so no workbook.
Private Function PythonModule() As String
    PythonModule = "cotail_addin.udfs"
    If TypeName(Application.Caller) <> "Range" Then Exit Function
    If Application.Caller.Parent.Parent.Date1904 Then PythonModule = "cotail_addin.hosts.excel.udfs_1904"
End Function

Private Function PlainValues(ByRef arguments As Variant) As Variant
    Dim plain() As Variant, i As Long
    PlainValues = Array()
    If UBound(arguments) < 0 Then Exit Function
    ReDim plain(0 To UBound(arguments))
    For i = 0 To UBound(arguments)
        If Not IsObject(arguments(i)) Then
            plain(i) = arguments(i)
        ElseIf arguments(i).Areas.Count = 1 Then
            plain(i) = CellValues(arguments(i))
        Else
            plain(i) = "#REF! Select one block of cells, not several."
        End If
    Next i
    PlainValues = plain
End Function

' Value rounds cells in Currency format to four decimals, and Value2 makes dates pass for amounts.
Private Function CellValues(ByVal block As Object) As Variant
    Dim plain As Variant, typed As Variant, i As Long, j As Long
    plain = block.Value2
    On Error GoTo Finish ' Value overflows on a number that is too large for its format
    If IsArray(plain) Then
        typed = block.Value
        For j = 1 To UBound(plain, 2)
            For i = 1 To UBound(plain, 1)
                If VarType(typed(i, j)) = vbDate Then plain(i, j) = typed(i, j)
            Next i
        Next j
    End If
Finish:
    CellValues = plain
End Function

Private Function Complaint(ByVal advice As String, ByVal cause As String) As String
    If InStr(cause, "Traceback") > 0 Then cause = ""
    Complaint = Trim$(Left$("#COTAIL! " & advice & " " & Replace(Replace(cause, vbCr, ""), vbLf, " "), 255))
End Function
