# ISDF (2008), gathered from the element examples in chapters 5 and 6.
# Credit: International Council on Archives (ICA); supplied by the Departamento de Trânsito do
# Estado do Rio de Janeiro (Detran-RJ). Narrative text is a model-written summary.
functions:
  - identifier: BR.Detran-RJ/4.2.1
    type: Função
    authorised_name: >-
      Habilitação de condutor de veículo. Departamento de Trânsito do Estado do Rio de Janeiro
    parallel_names@ja: 車両運転手の資格付与。リオデジャネイロ州交通局
    classification: "4.2.1"
    dates: "1853 - ..."
    description: >-
      Conceder e renovar a Carteira Nacional de Habilitação (CNH) de brasileiros e estrangeiros,
      tarefa do DENATRAN e dos órgãos estaduais sob regras federais. O candidato passa por provas de
      legislação, de saúde e de direção, esta dispensada na renovação, e recebe um número nacional
      definitivo. Autoescolas e clínicas atuam sob a supervisão do Detran-RJ.
    history: >-
      No Rio de Janeiro, quem primeiro licenciou condutores foi a Inspetoria de Veículos, órgão
      policial de 1853. Amadores e profissionais são distinguidos desde 1907, e a primeira carteira
      para automóvel data de 1913. Os códigos de 1941 e 1966 deram as regras à União e a execução
      aos estados. De 1967 são o Sistema Nacional de Trânsito e o cadastro RENACH; o código vigente
      é de 1997.
    legislation:
      - Lei n. 9503, de 23 de setembro de 1997 (Código de Trânsito Brasileiro)
      - CONTRAN. Resolução n. 249, de 6 de setembro de 2007 (impressões digitais)
      - CONTRAN. Resolução n. 193, de 26 de maio de 2006 (condutores estrangeiros)
      - CONTRAN. Resolução n. 192, de 5 de abril de 2006 (novo modelo da CNH)
      - CONTRAN. Resolução n. 176, de 7 de julho de 2005 (emissão de carteiras e permissões)
      - CONTRAN. Resolução n. 169, de 17 de março de 2005 (alteração da n. 168/04)
      - CONTRAN. Resolução n. 168, de 14 de dezembro de 2004 (formação e exames)
      - CONTRAN. Resolução n. 166, de 15 de setembro de 2004 (Política Nacional de Trânsito)
      - CONTRAN. Resolução n. 121, de 14 de fevereiro de 2001 (alteração do anexo da n. 66/98)
      - CONTRAN. Resolução n. 89, de 4 de maio de 1999 (alteração da n. 74/98)
      - CONTRAN. Resolução n. 80, de 19 de novembro de 1998 (exames médicos e psicológicos)
      - CONTRAN. Resolução n. 74, de 19 de novembro de 1998 (credenciamento de formadores)
      - CONTRAN. Resolução n. 66, de 23 de setembro de 1998 (competências dos órgãos)
      - CONTRAN. Resolução n. 51, de 21 de maio de 1998 (exames médicos e psicológicos)
      - CONTRAN. Resolução n. 30, de 21 de maio de 1998 (campanhas de segurança)
      - CONTRAN. Resolução n. 21, de 17 de fevereiro de 1998 (controle de formulários)
      - >-
        Rio de Janeiro. Decreto-Lei n. 46, de 25 de março de 1975 (autorização para criar o
        Detran-RJ)
      - >-
        Decreto n. 62.127, de 16 de janeiro de 1968 (Regulamento do Código Nacional de Trânsito;
        legislação anterior)
      - Decreto-Lei n. 237, de 26 de fevereiro de 1967 (alteração do Código; legislação anterior)
      - Lei n. 5108, de 21 de setembro de 1966 (Código Nacional de Trânsito; legislação anterior)
    institution:
      - BR/Detran-RJ
      - Departamento de Trânsito do Estado do Rio de Janeiro
    rules:
      - >-
        Conselho Internacional de Arquivos. ISDF: Norma internacional para descrição de funções. Rio
        de Janeiro: Arquivo Nacional, 2008
      - >-
        Código de Classificação de Documentos de Atividades-Fim do Detran-RJ (atualização de
        22/11/2004)
    status: Preliminar
    level_of_detail: Integral
    maintenance_dates:
      - "2007-03"
    language: Português
    sources:
      - >-
        Carvalho, Aurélia Maria Pinheira de; Mendonça, Leila Lobo de (coord.). Sinais do Rio: a
        trajetória do Detran e de seus antecessores. Rio de Janeiro: Detran-RJ, 2004
      - Portal do Detran-RJ, http://www.detran.rj.gov.br
      - Conselho Nacional de Trânsito, http://www.denatran.gov.br/contran.html
      - Departamento Nacional de Trânsito, http://www.denatran.gov.br
    maintenance_notes: >-
      Redação: Centro de Documentação do Detran-RJ.
    relationships:
      - relation: Associativa
        target_identifier: BR.Detran-RJ/4.2.7
        target_name: Educação para o trânsito
        target_type: Função
        description: >-
          Faz campanhas de prevenção para motoristas e prepara instrutores e examinadores.
        dates: "1966 - ..."
      - relation: Associativa
        target_identifier: BR.Detran-RJ/4.2.4.2
        target_name: Julgamento de recursos administrativos de infrações de trânsito
        target_type: Função
        description: >-
          O motorista autuado pode recorrer; se perder, a pena vai da advertência à perda da
          carteira.
        dates: "1966 - ..."
      - relation: performed by
        target_name: Departamento Nacional de Trânsito (Brasil) – DENATRAN
        target_type: Corporate body
        description: >-
          Principal autoridade executiva federal na matéria.
        dates: "1967 - ..."
      - relation: related resource
        target_name: Conselho Nacional de Trânsito (Brasil) – CONTRAN
        target_type: Corporate body
        description: >-
          Edita as normas, dá pareceres e coordena o sistema.
        dates: "1967 - ..."
      - relation: documented by
        target_identifier: BR.Detran-RJ/4.2.1.9
        target_name: Atas de exames práticos de direção veicular
        description: >-
          Mostram quem passou e quem foi reprovado na prova ao volante.
        dates: "1954 - 2007"
      - relation: documented by
        # Slip kept: a space after the slash.
        target_identifier: BR.Detran-RJ/ 4.2.1.8
        target_name: Livros de registro de prontuário
        description: >-
          Listam o prontuário dado a cada novo motorista.
        dates: "1981 - 1992"
