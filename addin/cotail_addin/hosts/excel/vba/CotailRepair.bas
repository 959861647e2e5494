Attribute VB_Name = "CotailRepair"
' Binds a workbook's calls to this add-in. Excel saves a call with the path of the sender's
' add-in, and another program saves a bare name: either can give #NAME? here.
Option Explicit
Option Private Module

Private Const EXCEL_LINKS As Long = 1
Private Const FORMULA_CELLS As Long = -4123
Private Const ANY_RESULT As Long = 23
Private Const ERROR_RESULT As Long = 16
Private Const QUOTE As String = """"

' Returns the number of formulas entered again.
Public Function RepairCalls(ByVal book As Object) As Long
    Dim wasSaved As Boolean, hadEvents As Boolean, results As Long
    Dim link As Variant, sheet As Object
    If book.IsAddin Then Exit Function
    wasSaved = book.Saved
    hadEvents = Application.EnableEvents
    On Error GoTo Finish
    Application.EnableEvents = False
    If Not HasProtectedSheet(book) Then
        For Each link In CotailLinks(book)
            If IsForeign(link) Then Relink book, link
        Next link
    End If
    ' Where every link is to this add-in, only a cell in error can be unresolved.
    results = IIf(CotailLinks(book).Count = 0, ANY_RESULT, ERROR_RESULT)
    For Each link In CotailLinks(book)
        If IsForeign(link) Then results = ANY_RESULT
    Next link
    For Each sheet In book.Worksheets
        If Not sheet.ProtectContents Then
            RepairCalls = RepairCalls + RepairSheet(sheet, results, CotailLinks(book))
        End If
    Next sheet
Finish:
    Application.EnableEvents = hadEvents
    If wasSaved And Not book.Saved Then book.Saved = True
End Function

Private Function CotailLinks(ByVal book As Object) As Collection
    Dim sources As Variant, link As Variant, found As New Collection
    Set CotailLinks = found
    sources = book.LinkSources(EXCEL_LINKS)
    If Not IsArray(sources) Then Exit Function
    For Each link In sources
        If LCase$("\" & link) Like "*[\/]cotail.xlam" Then found.Add link
    Next link
End Function

Private Function IsForeign(ByVal link As String) As Boolean
    IsForeign = StrComp(link, ThisWorkbook.FullName, vbTextCompare) <> 0
End Function

Private Function HasProtectedSheet(ByVal book As Object) As Boolean
    Dim sheet As Object
    For Each sheet In book.Worksheets
        If sheet.ProtectContents Then HasProtectedSheet = True
    Next sheet
End Function

' If Excel refuses, the link stays foreign and its calls are entered again one by one.
Private Sub Relink(ByVal book As Object, ByVal link As String)
    On Error Resume Next
    book.ChangeLink link, ThisWorkbook.FullName, EXCEL_LINKS
End Sub

Private Function RepairSheet(ByVal sheet As Object, ByVal results As Long, ByVal links As Collection) As Long
    Dim found As Object, area As Object, formulas As Variant, names As Variant
    Dim text As String, i As Long, j As Long
    On Error Resume Next ' finding no cell is an error
    Set found = sheet.Cells.SpecialCells(FORMULA_CELLS, results)
    On Error GoTo 0
    If found Is Nothing Then Exit Function
    names = Split(FunctionNames())
    For Each area In found.Areas
        formulas = area.Formula
        For i = 1 To area.Rows.Count
            For j = 1 To area.Columns.Count
                If IsArray(formulas) Then text = formulas(i, j) Else text = formulas
                If CallsCotail(text, names, links) Then
                    If EnteredAgain(area.Cells(i, j), links) Then RepairSheet = RepairSheet + 1
                End If
            Next j
        Next i
    Next area
End Function

Private Function CallsCotail(ByVal text As String, ByRef names As Variant, ByVal links As Collection) As Boolean
    Dim capitals As String, functionName As Variant, parts As Variant, i As Long
    capitals = UCase$(text)
    For Each functionName In names
        If InStr(capitals, functionName & "(") > 0 Then
            parts = Split(UCase$(Unqualified(text, links)), QUOTE)
            For i = 0 To UBound(parts) Step 2 ' the odd parts are the formula's own text
                If parts(i) Like "*[!A-Z0-9_.!]" & functionName & "(*" Then CallsCotail = True
            Next i
        End If
    Next functionName
End Function

Private Function Unqualified(ByVal text As String, ByVal links As Collection) As String
    Dim parts As Variant, link As Variant, i As Long
    parts = Split(text, QUOTE)
    For i = 0 To UBound(parts) Step 2
        parts(i) = Replace(parts(i), "_xludf.", "", 1, -1, vbTextCompare)
        For Each link In links
            parts(i) = Replace(parts(i), "'" & Replace(link, "'", "''") & "'!", "", 1, -1, vbTextCompare)
        Next link
    Next i
    Unqualified = Join(parts, QUOTE)
End Function

' A formula that Excel refuses, such as an array formula past 255 characters, stays as it was.
Private Function EnteredAgain(ByVal cell As Object, ByVal links As Collection) As Boolean
    On Error GoTo Refused
    If cell.HasArray Then
        If cell.Address <> cell.CurrentArray.Cells(1, 1).Address Then Exit Function
        cell.CurrentArray.FormulaArray = Unqualified(cell.FormulaArray, links)
    ElseIf HasFormula2(cell) Then
        cell.Formula2 = Unqualified(cell.Formula2, links)
    Else
        cell.Formula = Unqualified(cell.Formula, links)
    End If
    EnteredAgain = True
Refused:
End Function

' Excel 2016 and 2019 do not.
Private Function HasFormula2(ByVal cell As Object) As Boolean
    On Error Resume Next
    HasFormula2 = Len(cell.Formula2) > 0
End Function
